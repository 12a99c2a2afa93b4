# Which loci go with the size of brain structures in BXD mice? Stability selection beside the
# ordinary per-marker scan. Each trait is analysed in the strains that have it.
output: results/bxd-stability
seed: 1
genetics:
  path: ../shared/data/bxd-brain/bxd.bed
  autosomes: 19
  qc:
    # The strains are inbred and all descend from the same two parents.
    hwe: null
    kinship: null
    # Neighbouring markers are in near-perfect LD. Pruning keeps them from splitting the votes.
    ld_r2: 0.8
imaging:
  path: ../shared/data/bxd-brain/brain_traits_core.tsv
analyses:
  stable:
    method: lasso
    stability:
      subsamples: 100
      clump_kb: 20000 # LD reaches far in recombinant inbred lines
  scan:
    method: univariate
