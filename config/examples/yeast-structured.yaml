# The three structured models that Chen, Liu and Carbonell (2012) fit to this yeast cross, and the
# lasso beside them on the same folds. As in the paper, the markers keep an L1 bound.
output: results/yeast-structured

genetics:
  path: ../shared/data/yeast-brem/genotypes.tsv.gz
  markers: ../shared/data/yeast-brem/markers.tsv
  genes: ../shared/data/yeast-brem/genes.tsv
  # Haploid siblings are neither in Hardy-Weinberg equilibrium nor unrelated.
  qc: {hwe: null, kinship: null}

imaging:
  path: ../shared/data/yeast-brem/expression.tsv.gz

analyses:
  lasso:
    method: l1
    grid: {genetics_bound: 0.1}
    enrichment: &kegg {path: ../shared/data/yeast-brem/kegg_pathways.gmt, side: imaging}
  pathways:
    method: group
    genetics: {method: l1}
    imaging:
      # The genes in no pathway compete as one group, rather than one by one.
      groups: {from: ../shared/data/yeast-brem/kegg_pathways.gmt, ungrouped: pooled}
    grid: {bound: 0.1, singletons: [0, 1]}
    enrichment: *kegg
  tree:
    method: tree
    genetics: {method: l1}
    grid: {bound: 0.1}
    enrichment: *kegg
  pursuit:
    method: pursuit
    genetics: {method: l1}
    imaging:
      graph: {from: correlation, threshold: 0.8}
    grid: {bound: 0.1}
    enrichment: *kegg
