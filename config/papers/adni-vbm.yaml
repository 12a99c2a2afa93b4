# Section 3.3 of Du et al. (2018), for those with access to ADNI: 58 SNPs around APOE against 465
# grey-matter voxels in 843 people. An ordinary study: point the paths at your files.
output: results/adni-vbm

genetics:
  path: data/adni/genotypes.bed # cut to the SNPs of APOE, TOMM40 and PVRL2
  genes: data/adni/genes.txt
  qc: false

imaging:
  features: voxels
  path: data/adni/scans.tsv # VBM maps in MNI space, already smoothed by 8 mm
  mask: data/adni/mask.nii.gz # the voxels to sample; or give a brain mask and `voxel_step`
  atlas: data/adni/atlas.nii.gz

covariates:
  path: data/adni/covariates.csv
  columns: [age, sex, education, handedness]
  scope: cohort # the paper adjusts once, on everyone
  ancestry_pcs: 0

folds: {outer: 5, inner: 5, relatives: false}

analyses:
  L1-SCCA:
    <<: &untested {init: svd, permutations: 0, resamples: 0}
    method: l1
    grid: {bound: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]}
  L1-NSCCA: {<<: *untested, method: l1, grid: {sparsity: [0.9, 0.8, 0.6, 0.45, 0.3, 0.15]}}
  # In absolute units `sparsity` is lambda / (tau gamma).
  L1-S2CCA:
    <<: &absolute {<<: *untested, units: absolute, max_iter: 500}
    method: l1_s2cca
    grid: {sparsity: &strengths [0.1, 1, 10, 100, 1000]}
  TLP-SCCA:
    <<: *absolute
    method: tlp
    grid: {sparsity: *strengths, tau: [0.01, 0.05, 0.1, 0.25, 0.5, 1]}
  GL-S2CCA:
    <<: &grouped
      <<: *absolute
      genetics: {groups: {from: ld_blocks, weights: equal}}
      imaging: {groups: {from: regions, weights: equal}}
    method: gl_s2cca
    grid: {sparsity: *strengths}
  TGL-SCCA: {<<: *grouped, method: tgl, grid: {sparsity: *strengths, tau: [0.5, 1, 1.5]}}
