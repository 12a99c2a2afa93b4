# Brain sizes of the BXD mouse strains (GeneNetwork) against their genotypes.
output: results/bxd-brain

genetics:
  path: ../shared/data/bxd-brain/bxd.bed
  autosomes: 19
  # Inbred strains of one cross are neither in Hardy-Weinberg equilibrium nor unrelated.
  qc: {hwe: null, kinship: null}

imaging:
  path: ../shared/data/bxd-brain/brain_traits_core.tsv

analyses:
  loci: {method: scan}
  sparse: {method: l1, permutations: 499}
  discoveries: {method: fdr, q: 0.1, splits: 20}
