# Tables 5.1 and 5.2 of Wang et al. (2016), for those with access to ADNI: stability selection among
# 5.9 million SNPs in 329 people. An ordinary study: point the paths at your files. For the tables
# alone, ask for results/adni-wgs/analyses/stability/selection.tsv.
output: results/adni-wgs

genetics:
  path: data/adni/genotypes.bed
  genes: data/adni/genes.txt
  sex_chromosomes: males_0_2 # the tables list SNPs on X
  # The chapter does not describe its QC, and its tables list neighbouring SNPs.
  qc: {ld_r2: null, kinship: 0.0884}

imaging:
  path: data/adni/volumes.tsv # entorhinal and hippocampal volumes at two visits

covariates: {ancestry_pcs: 0}

analyses:
  stability:
    method: lasso
    traits:
      - EC_baseline
      - HIPP_baseline
      - {name: EC_change, before: EC_baseline, after: EC_month24}
      - {name: HIPP_change, before: HIPP_baseline, after: HIPP_month24}
    n_lambdas: 100
    min_ratio: 0.05
    stability: {subsamples: 100, false_positives: null} # follow every path to its end
