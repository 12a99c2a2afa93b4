# Real genotypes of 503 Europeans (1000 Genomes), with simulated scans on the AAL atlas in which
# the APOE e4 allele shrinks the hippocampus.
output: results/apoe-hippocampus

simulate:
  folder: results/apoe-hippocampus/data
  genotypes: ../shared/data/1kg-eur-regions/eur_regions.bed
  variants: [rs429358]
  atlas: ../shared/data/aal-atlas/aal.nii.gz
  labels: ../shared/data/aal-atlas/aal.nii.txt
  regions: [Hippocampus_L, Hippocampus_R]
  effect: 0.25

genetics:
  path: ../shared/data/1kg-eur-regions/eur_regions.bed
  genes: ../shared/data/gene-lists/glist-hg19
  qc: {kinship: null} # 18 regions are too few to measure kinship

imaging:
  features: rois
  path: results/apoe-hippocampus/data/scans.tsv
  atlas: ../shared/data/aal-atlas/aal.nii.gz
  labels: ../shared/data/aal-atlas/aal.nii.txt

covariates:
  path: results/apoe-hippocampus/data/covariates.csv
  columns: [age, sex]
  ancestry_pcs: 0 # the simulated scans do not differ by ancestry

analyses:
  sparse: {method: l1}
  discoveries: {method: fdr, q: 0.1, splits: 20}
