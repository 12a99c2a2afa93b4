# The yeast cross of Brem and Kruglyak (2005). Expression traits take the place of brain features.
output: results/yeast

genetics:
  path: ../shared/data/yeast-brem/genotypes.tsv.gz
  markers: ../shared/data/yeast-brem/markers.tsv
  genes: ../shared/data/yeast-brem/genes.tsv
  # Haploid siblings are neither in Hardy-Weinberg equilibrium nor unrelated.
  qc: {hwe: null, kinship: null}

imaging:
  path: ../shared/data/yeast-brem/expression.tsv.gz

# A single cross has no ancestry or families, and what looks like them is its own loci.
covariates: {ancestry_pcs: 0}
folds: {relatives: false}

analyses:
  loci: {method: scan, mixed_model: false}
  sparse:
    method: l1
    components: 2
    enrichment: &kegg {path: ../shared/data/yeast-brem/kegg_pathways.gmt, side: imaging}
  discoveries: {method: fdr, q: 0.1, splits: 20, enrichment: *kegg}
