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
    seeds: 3
    jobs: 1
    analyses:
      lasso:
        <<: &tuned {tuning: permutation, init: svd, starts: 10, permutations: 0, resamples: 0}
        method: l1
        grid: {bound: &bounds [0.1, 0.2, 0.3, 0.4]}
      pathways: # its groups are the KEGG pathways, each of weight 1, and the single genes
        <<: *tuned
        method: group
        genetics: {method: l1}
        grid: {bound: *bounds, singletons: [1]}
      tree: {<<: *tuned, method: tree, genetics: {method: l1}, grid: {bound: *bounds}}
      pursuit:
        <<: *tuned
        method: pursuit
        genetics: {method: l1}
        imaging: {graph: {from: correlation, threshold: 0.8, neighbours: null}}
        grid: {bound: *bounds}

sizes:
  quick:
    prox: {most_groups: 500}
    recovery:
      seeds: 5
      jobs: 2
      pursuit: {grid: {sparsity: [0.8, 0.45, 0.15], fusion: [0.5]}}
    yeast:
      seeds: 1
      analyses:
        lasso: {starts: 1}
        pathways: &coarse
          starts: 1
          tol: 1e-3
          max_iter: 15 # PMA's limit
          grid: {bound: [0.2], sparsity: [0.8, 0.6, 0.4]}
        tree: *coarse
        pursuit: {<<: *coarse, grid: {bound: [0.2], sparsity: [0.8, 0.6, 0.4], fusion: [0.5]}}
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
      analyses:
        lasso: {starts: 1, grid: {bound: [0.2]}}
        pathways: &single {starts: 1, grid: {bound: [0.2], sparsity: [0.6]}}
        tree: *single
        pursuit: {starts: 1, grid: {bound: [0.2], sparsity: [0.6], fusion: [0.5]}}
