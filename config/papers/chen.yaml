# Chen, Liu and Carbonell (2012), "Structured sparse canonical correlation analysis". `experiments`
# is the full size, and `sizes` says what the others change.
paper: chen
output: results/papers/chen
size: quick

experiments:
  prox: {most_groups: 5000} # Table 1

  recovery: # Figures 1 and 2. The structured methods take the lasso's bound on u.
    seeds: 50
    jobs: 8
    lasso: {method: l1, init: svd, starts: 10, grid: {bound: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]}}
    groups: {method: group, init: svd, starts: 10}
    pursuit:
      method: pursuit
      init: svd
      starts: 10
      imaging: {graph: {from: correlation, threshold: 0, neighbours: null}}

  yeast: # section 5.3 and Figure 3
    sources: null # or a folder that holds yeast.rda, kegg.sets.sc.rda and SGD_features.tab
    seeds: 5
    jobs: 2
    protocol: # The paper takes every parameter from 0.01 to 10, and does not print its grid.
      bounds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] # on the L1 norm; any less keeps one feature, as 1 does
      penalties: [0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10]
      fusions: [0.01, 0.1, 1, 10]
      starts: 10

sizes:
  quick:
    prox: {most_groups: 500}
    recovery:
      seeds: 5
      jobs: 2
      pursuit: {grid: {sparsity: [0.8, 0.45, 0.15], fusion: [0.5]}}
    yeast: {seeds: 1}
  tiny:
    prox: {most_groups: 40}
    recovery:
      seeds: 1
      jobs: 1
      lasso: {starts: 2, grid: {bound: [0.2, 0.4]}}
      groups: {starts: 2, grid: {sparsity: [0.4]}}
      pursuit: {starts: 2, grid: {sparsity: [0.45], fusion: [0.5]}}
    yeast:
      seeds: 1
      jobs: 1
      protocol: {bounds: [5], penalties: [0.1], fusions: [0.1], scales: [rescaled], starts: 2}
      analyses: # an ordinary study, whose groups are the pathways
        study:
          method: group
          genetics: {method: l1}
          grid: {bound: [0.2], sparsity: [0.6], singletons: [1]}
          permutations: 0
          resamples: 0
