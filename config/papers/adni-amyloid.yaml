# Section 3.3 of Du et al. (2016), for those with access to ADNI: 58 SNPs around APOE against the
# mean amyloid load of 191 regions in 283 people. An ordinary study: point the paths at your files.
output: results/adni-amyloid

genetics:
  path: data/adni/genotypes.bed # cut to the SNPs around APOE
  genes: data/adni/genes.txt
  qc: false

imaging:
  features: rois
  path: data/adni/scans.tsv # baseline florbetapir PET in MNI space
  atlas: data/adni/atlas.nii.gz # the paper uses the MarsBaR AAL regions

covariates:
  path: data/adni/covariates.csv
  columns: [age, sex, education, handedness]
  scope: cohort # the paper adjusts once, on everyone
  ancestry_pcs: 0

folds: {outer: 5, inner: 5, relatives: false}

analyses:
  L1-SCCA:
    # As in the paper. `tuning: cv` gives held-out correlations that are not optimistic.
    <<: &published {init: svd, tuning: first_fold, permutations: 0, resamples: 0}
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
