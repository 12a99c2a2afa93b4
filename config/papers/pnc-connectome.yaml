# Section VI of Gossmann et al. (2018), for those with access to the PNC: gene-wise PCs against the
# 4,950 covariances of 100 independent components in 811 people. An ordinary study: point the paths
# at your files.
output: results/pnc-connectome

genetics:
  path: data/pnc/genotypes.bed
  qc: {sample_missing: 0.05, variant_missing: 0.1, hwe: 1e-5, maf: 0.05, ld_r2: 0.9, kinship: null}
  genes: data/pnc/genes.txt
  features: gene_pcs
  gene_variance: 0.75

imaging:
  features: connectome
  # Each person's table of group-ICA time courses, as from GIFT. To start from 4D scans instead, add
  # `ica_components: 100`, `confounds`, `high_pass: 0.01` and `low_pass: 0.1` to `connectome`.
  path: data/pnc/scans.tsv
  connectome: {measure: covariance}

covariates:
  path: data/pnc/covariates.csv
  columns: []
  ancestry_pcs: 0 # the paper adjusts for nothing; without this line, ancestry is adjusted for
  check: [ethnicity, platform, age_group, sex]

folds: {stratify: [ethnicity, platform, age_group, sex], relatives: false}

analyses:
  published: {method: fdr, q: 0.1, procedure: published}
  default: {method: fdr, q: 0.1}
