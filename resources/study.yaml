# A genvox study. As it stands this is the demo: the workflow simulates a cohort under
# results/demo/data, and then analyses those files as it would yours.
#
# For your own study, delete `simulate` and change the paths, which are relative to the folder you
# run in. Every other key has a default. `genvox check` tests a config and its inputs in seconds.

title: A simulated cohort # heads the report
output: results/demo
seed: 1

simulate:
  folder: results/demo/data
  realistic: true # a global factor, correlated hemispheres, three sites and a few failed scans
  people: 1000
  genes: 2
  effect: 0.05

genetics:
  path: results/demo/data/cohort.bed # .bed, .pgen, .bgen, .vcf(.gz), a table, or a list of files
  qc: # null turns one filter off, and `qc: false` all of them
    sample_missing: 0.05
    variant_missing: 0.1
    hwe: 1e-5
    maf: 0.05
    kinship: 0.354 # removes duplicates and identical twins; without this line everyone is kept
    ld_r2: 0.9
  genes: results/demo/data/genes.txt # a PLINK gene list, BED or GTF, on the genotypes' build
  features: gene_pcs # or snps

imaging:
  features: rois # or table, freesurfer, voxels, vertices, connectome
  path: results/demo/data/scans.tsv # `sample` and `image` columns, or a pattern with {sample}
  atlas: results/demo/data/atlas.nii.gz
  labels: results/demo/data/labels.tsv
  harmonise: {site: site} # ComBat, over a column of the covariates' table
  transform: rank_normal # or none; failed scans then count for little

covariates:
  path: results/demo/data/covariates.csv
  columns: [age, sex] # regressed out; the table's other columns are checked as confounders
  ancestry_pcs: 1 # without this line, as many as the genotypes call for

folds: # shared by all analyses
  outer: 5
  inner: 5
  stratify: [site, population]
  family: family # these are never split, and nor are relatives found in the genotypes

analyses: # any number, by names that you pick
  loci: {method: scan} # which loci affect the brain, and through which measures
  sparse: {method: auto} # which genetic and imaging pattern go together, and does it predict
  hippocampus: {method: lasso, traits: [Hippocampus_L], stability: {subsamples: 100}}
