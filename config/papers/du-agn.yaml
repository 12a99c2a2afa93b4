# Du et al. (2016), "Structured sparse canonical correlation analysis for brain imaging genetics: an
# improved GraphNet method". `experiments` is the full size, and `sizes` says what the others change.
paper: du-agn
output: results/papers/du-agn
size: quick

experiments:
  synthetic: # Tables 1 and 2, and Figure 1
    <<: &data
      samples: 80
      flip: true
      # The paper only draws the patterns. The first is that of the example in the authors' toolbox.
      sets:
        data1: &first
          correlation: 0.52
          u: [[20, 0], [20, -2], [40, 0], [10, 1], [10, 0]]
          v: [[10, 0], [10, -3], [20, 0], [10, 2], [60, 0], [10, 1]]
        data2: {<<: *first, correlation: 0.17}
        data3:
          correlation: 0.58
          u: [[10, 2], [50, 0], [20, -1], [20, 0]]
          v: [[40, 0], [20, 2], [40, 0], [10, -1], [10, 0]]
        data4:
          correlation: 0.51
          u: [[40, 0], [20, 3], [40, 0]]
          v: [[20, -2], [30, 0], [10, 1], [30, 0], [10, 3], [20, 0]]
    seeds: 10
    jobs: 8
    studies: [data1, data2, data3, data4]
    analyses: # tuned on the first fold alone, as in the paper
      L1-SCCA:
        <<: &published {init: svd, tuning: first_fold}
        method: l1
        grid: {bound: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]}
      FL-SCCA: {<<: *published, method: fused}
      NS-SCCA:
        <<: *published
        method: ns
        graph: &complete {from: correlation, threshold: 0, neighbours: null}
      AGN-SCCA:
        <<: *published
        method: agn
        graph: *complete
        units: absolute # `sparsity` is beta / (2 gamma), and `smoothing` is lambda / gamma
        max_iter: 500
        grid: {sparsity: [0.05, 0.5, 5, 50, 500], smoothing: [0.01, 0.1, 1, 10, 100]}

  grouping: # Theorem 1. Columns have unit length here, so a beta of 1 already leaves few features.
    <<: *data
    seeds: 10
    lambda: [0.01, 0.1, 1, 10, 100]
    beta: [0.1, 1]

  descent: # Theorem 3
    <<: *data
    seeds: 10
    lambda: [0.01, 0.1, 1, 10, 100]
    beta: [0.1, 1, 10]

sizes:
  quick:
    synthetic:
      seeds: 5
      jobs: 2
      studies: [data1]
      analyses:
        NS-SCCA: {grid: {sparsity: [0.8, 0.45, 0.15], fusion: [0.5, 2]}}
        AGN-SCCA: {grid: {sparsity: [0.5, 5, 50], smoothing: [0.1, 1, 10]}}
    grouping: {seeds: 3}
    descent: {seeds: 3}
  tiny:
    synthetic:
      sets: &one {data2: null, data3: null, data4: null}
      seeds: 2
      jobs: 1
      generators: [published]
      studies: [data1]
      folds: {outer: 2, inner: 2}
      analyses:
        L1-SCCA: {grid: {bound: [0.5]}}
        FL-SCCA: {grid: {sparsity: [0.45], fusion: [0.5]}}
        NS-SCCA: {grid: {sparsity: [0.45], fusion: [0.5]}}
        AGN-SCCA: {grid: {sparsity: [5, 50], smoothing: [1]}}
    grouping: &brief {sets: *one, seeds: 1, jobs: 1, lambda: [0.1, 10], beta: [1]}
    descent: *brief
