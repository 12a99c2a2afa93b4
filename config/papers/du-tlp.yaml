# Du et al. (2018), "A novel SCCA approach via truncated L1-norm and truncated group lasso for brain
# imaging genetics". `experiments` is the full size, and `sizes` says what the others change.
paper: du-tlp
output: results/papers/du-tlp
size: quick

experiments:
  synthetic: # Table 1 and Figure 1
    # The paper gives the sizes and correlations. It only draws the patterns, and does not give n.
    sets: &sets
      data1:
        correlation: 0.62
        u: [[50, 0], [25, -2], [100, 0], [25, 1], [50, 0]]
        v: [[100, 0], [50, -3], [200, 0], [50, 2], [200, 0]]
      data2:
        correlation: 0.84
        u: [[100, 0], [50, 2], [100, 0]]
        v: [[50, 0], [25, 1], [225, 0], [50, -2], [175, 0], [25, 3], [50, 0]]
      data3:
        correlation: 0.75
        u: [[25, 1], [75, 0], [25, 3], [100, 0], [25, -2]]
        v: [[250, 0], [75, 2], [275, 0]]
      data4:
        correlation: 0.65
        u: [[100, 0], [50, -1], [200, 0], [25, 2], [125, 0]]
        v: [[150, 0], [50, 2], [300, 0], [50, -2], [250, 0], [25, 1], [75, 0]]
    samples: 100
    group_size: 25
    seeds: 10
    jobs: 16
    studies: [data1, data2, data3, data4]
    analyses:
      L1-SCCA: {method: l1, init: svd, grid: {bound: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]}}
      L1-NSCCA: {method: l1, init: svd, grid: {sparsity: [0.9, 0.8, 0.6, 0.45, 0.3, 0.15]}}
      # In absolute units `sparsity` is lambda / (tau gamma).
      L1-S2CCA:
        <<: &absolute {init: svd, units: absolute, max_iter: 500}
        method: l1_s2cca
        grid: {sparsity: &strengths [0.1, 1, 10, 100, 1000]}
      TLP-SCCA:
        <<: *absolute
        method: tlp
        grid: {sparsity: *strengths, tau: [0.01, 0.05, 0.1, 0.25, 0.5, 1]}
      GL-S2CCA: {<<: *absolute, method: gl_s2cca, grid: {sparsity: *strengths}}
      TGL-SCCA: {<<: *absolute, method: tgl, grid: {sparsity: *strengths, tau: [0.5, 1, 1.5]}}
      TLP-default: {method: tlp, init: svd} # the grid that a study gets, relative to the data

  tau: # the sensitivity to tau
    sets: *sets
    samples: 100
    seeds: 10
    jobs: 8
    tau: [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1]
    gamma: [0.1, 1, 10]

sizes:
  quick:
    synthetic:
      seeds: 3
      jobs: 2
      studies: [data1]
      folds: {inner: 3}
      analyses:
        L1-SCCA: {grid: {bound: [0.1, 0.3, 0.5]}}
        L1-NSCCA: {grid: {sparsity: [0.8, 0.45, 0.15]}}
        L1-S2CCA: {grid: {sparsity: &fewer [1, 10, 100]}}
        TLP-SCCA: {grid: {sparsity: *fewer, tau: [0.01, 0.1]}}
        GL-S2CCA: {grid: {sparsity: *fewer}}
        TGL-SCCA: {grid: {sparsity: *fewer, tau: [0.5]}}
        TLP-default: null
    tau: {seeds: 3, jobs: 2, gamma: [1], tau: [0.001, 0.01, 0.05, 0.1, 1]}
  tiny:
    synthetic:
      sets: &one {data2: null, data3: null, data4: null}
      seeds: 2
      jobs: 1
      generators: [full_rank]
      studies: [data1]
      folds: {outer: 2, inner: 2}
      analyses:
        L1-SCCA: {grid: {bound: [0.3]}}
        L1-NSCCA: {grid: {sparsity: [0.45]}}
        L1-S2CCA: {grid: {sparsity: [10]}}
        TLP-SCCA: {grid: {sparsity: [10, 100], tau: [0.01, 0.1]}}
        GL-S2CCA: {grid: {sparsity: [10]}}
        TGL-SCCA: {grid: {sparsity: [10], tau: [0.5]}}
        TLP-default: null
    tau: {sets: *one, seeds: 1, jobs: 1, folds: {outer: 2}, gamma: [1], tau: [0.01, 0.1]}
