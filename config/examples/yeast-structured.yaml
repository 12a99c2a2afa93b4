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

covariates: {ancestry_pcs: 0} # as in the paper

folds: {outer: 5, inner: 3, relatives: false}

analyses:
  lasso: &shared
    method: l1
    genetics: {method: l1}
    grid: {genetics_bound: 0.1}
    # Each permutation refits the whole grid. Held-out correlation is enough to compare models.
    permutations: 0
    resamples: 0
    enrichment: {path: &kegg ../shared/data/yeast-brem/kegg_pathways.gmt, side: imaging}
  pathways:
    <<: *shared
    method: group
    imaging:
      # The genes in no pathway compete as one group, rather than one by one.
      groups: {from: *kegg, ungrouped: pooled}
    grid: {genetics_bound: 0.1, singletons: [1, 8]}
  tree:
    <<: *shared
    method: tree
  pursuit:
    <<: *shared
    method: pursuit
    imaging:
      graph: {from: correlation, threshold: 0.8}
