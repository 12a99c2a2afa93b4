# Gossmann et al. (2018), "FDR-corrected sparse canonical correlation analysis with applications to
# imaging genomics". `experiments` is the full size, and `sizes` says what the others change.
paper: gossmann
output: results/papers/gossmann
size: quick

experiments:
  gaussian: # Figure 2
    samples: 600
    features: 1500
    true_x: &sparsities [1, 20, 40, 60, 80, 100, 120]
    true_y: *sparsities
    also: [[0, 0], [5, 5]] # not in the paper: nothing, or next to nothing, to find
    q: [0.05, 0.1, 0.2]
    bounds: [0.01, 0.3]
    seeds: 500
    comparator_seeds: 500
    jobs: 100

  blocks: # Figure 3
    samples: 900
    features: 900
    true_features: 60
    blocks: [1, 2, 3, 15]
    seeds: 500
    jobs: 4

  hybrid: # Figure 4
    # Any real genotypes, as in a study. The paper has 60,372 gene-wise PCs of 956 people: for a whole
    # genome add `genes` and `features: gene_pcs`. These 18 regions hold too few genes for that.
    genetics:
      path: ../shared/data/1kg-eur-regions/eur_regions.bed
      qc: {kinship: null}
    features: 10000 # or all, if there are fewer
    true_features: [30, 60, 90, 120, 150]
    rho: [0.5, 0.9]
    seeds: 1000
    jobs: 50

sizes:
  quick:
    gaussian: {true_x: [20, 60], true_y: [1, 20, 60, 120], seeds: 40, comparator_seeds: 4, jobs: 2}
    blocks: {seeds: 40, jobs: 2}
    hybrid: {features: 2000, true_features: [30, 60, 150], seeds: 25, jobs: 2}
  tiny:
    gaussian:
      <<: &small {samples: 150, features: 100, seeds: 2, jobs: 1}
      true_x: [10]
      true_y: [10, 20]
      also: [[0, 0]]
      comparator_seeds: 1
    blocks: {<<: *small, true_features: 12, blocks: [1, 3]}
    hybrid: {features: 100, true_features: [10], seeds: 2, jobs: 1}
