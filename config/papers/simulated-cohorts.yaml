# The ready configs for ADNI and PNC, run on SIMULATED cohorts of the papers' shapes. This shows that
# they run, and says nothing about the real data. wang.yaml does the same for adni-wgs.yaml.
paper: simulated-cohorts
output: results/papers/simulated-cohorts
size: quick

experiments:
  cohorts:
    studies:
      adni-vbm: {people: 843, snps: 58, imaging: voxels, features: 465, effect: 0.2}
      adni-amyloid: {people: 283, snps: 58, imaging: rois, features: 191, effect: 0.35}
      pnc-connectome:
        people: 811
        snps: 98804
        gene_snps: 2 # to come near the paper's 60,372 gene-wise PCs
        imaging: connectome
        features: 100
        causal: 3
        effect: 0.7

sizes:
  quick:
    cohorts:
      studies:
        adni-vbm:
          changes:
            imaging: &one_batch {batches: 1}
            folds: {outer: 3, inner: 3}
            analyses:
              L1-S2CCA: &coarse {grid: {sparsity: [10, 100, 1000]}}
              TLP-SCCA: {grid: {sparsity: [10, 100, 1000], tau: [0.01]}}
              GL-S2CCA: *coarse
              TGL-SCCA: {grid: {sparsity: [10, 100, 1000], tau: [0.5]}}
        adni-amyloid:
          changes:
            imaging: *one_batch
            folds: {outer: 3, inner: 3}
            analyses:
              NS-SCCA: {grid: {sparsity: [0.8, 0.45], fusion: [0.5]}}
              AGN-SCCA: {grid: {sparsity: [5, 50, 500], smoothing: [0.1, 10]}}
        pnc-connectome: {snps: 10000, features: 30, changes: {imaging: *one_batch}}
  tiny:
    cohorts:
      studies:
        adni-vbm:
          people: 60
          features: 60
          changes:
            imaging: *one_batch
            folds: &two {outer: 2, inner: 2}
            analyses:
              {L1-SCCA: null, L1-NSCCA: null, L1-S2CCA: null, TLP-SCCA: null, GL-S2CCA: null,
               TGL-SCCA: {grid: {sparsity: [10], tau: [0.5]}}}
        adni-amyloid:
          people: 60
          features: 10
          changes:
            imaging: *one_batch
            folds: *two
            analyses:
              {L1-SCCA: null, FL-SCCA: null, NS-SCCA: null,
               AGN-SCCA: {grid: {sparsity: [5], smoothing: [1]}}}
        pnc-connectome:
          people: 120
          snps: 200
          features: 8
          time_points: 40
          changes: {imaging: *one_batch, analyses: {default: null}}
