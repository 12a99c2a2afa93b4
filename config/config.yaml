# The demo. The workflow first simulates the files under results/demo/data, and then analyses them
# as it would any study. config/README.md explains every key.
output: results/demo
seed: 1

simulate:
  folder: results/demo/data

genetics:
  path: results/demo/data/cohort.bed
  qc:
    kinship: 0.354 # remove duplicates only: siblings stay, and share a fold
  genes: results/demo/data/genes.txt
  features: gene_pcs

imaging:
  features: rois
  path: results/demo/data/scans.tsv
  atlas: results/demo/data/atlas.nii.gz
  labels: results/demo/data/labels.tsv

covariates:
  path: results/demo/data/covariates.csv
  columns: [age, sex]
  ancestry_pcs: 1

folds: {outer: 5, inner: 5, stratify: [sex, population], family: family}

analyses:
  sparse: {method: l1}
  discoveries: {method: fdr, q: 0.1, splits: 20}
