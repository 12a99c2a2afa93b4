# Release 7c3a7dc: each key's default, and values that it accepts in the given config.
study:
  study:
    genetics: {path: x.bed}
    imaging: {path: y.tsv}
    simulate: {folder: data}
  keys:
    title: {accepts: [a, null], default: null}
    output: {accepts: [a], default: results/study}
    seed: {accepts: [0, 4294967295], default: 1}
    check: {accepts: [true, false], default: true}
    ids: {accepts: [{}]}
    ids.link: {accepts: [a, null], default: null}
    ids.link_columns: {accepts: [{}]}
    ids.ignore: {accepts: [[a], a], default: []}
    ids.ignore_case: {accepts: [true, false], default: false}
    ids.ignore_zeros: {accepts: [true, false], default: false}
    ids.family: {accepts: [true, false], default: false}
    genetics: {accepts: [{path: a}]}
    genetics.path: {accepts: [[a], a]}
    genetics.features: {accepts: [snps, gene_pcs], default: snps}
    genetics.qc: {accepts: [{}, false]}
    genetics.qc.info: {accepts: [0, 0.25, 1, null], default: null}
    genetics.qc.sample_missing: {accepts: [0, 0.25, 1, null], default: 0.05}
    genetics.qc.variant_missing: {accepts: [0, 0.25, 1, null], default: 0.1}
    genetics.qc.hwe: {accepts: [0, 0.25, 1, null], default: 1.0e-05}
    genetics.qc.hwe_within: {accepts: [{path: a, column: a}, null], default: null}
    genetics.qc.maf: {accepts: [0, 0.25, 0.5, null], default: 0.05}
    genetics.qc.founders: {accepts: [true, false, null], default: null}
    genetics.qc.heterozygosity: {accepts: [1, 1000.0, null], default: null}
    genetics.qc.sex: {accepts: [true, false], default: false}
    genetics.qc.kinship: {accepts: [0, 0.25, 0.5, null], default: 0.0884}
    genetics.qc.relatives: {accepts: [a, null], default: null}
    genetics.qc.ld_r2: {accepts: [1.0e-06, 0.25, 1, null], default: 0.9}
    genetics.qc.ld_window: {accepts: [2, 100000], default: 50}
    genetics.qc.ld_window_kb: {accepts: [1.0e-06, 0.25, 10000, null], default: null}
    genetics.keep: {accepts: [a, {path: a}, null], default: null}
    genetics.sex: {accepts: [{path: a}, null], default: null}
    genetics.regions: {accepts: [[a], a], default: []}
    genetics.genes: {accepts: [a, null], default: null}
    genetics.build: {accepts: [a, null], default: null}
    genetics.gene_flank_kb: {accepts: [0, 0.25, 10000], default: 0}
    genetics.gene_variance: {accepts: [1.0e-06, 0.25, 1], default: 0.75}
    genetics.sex_chromosomes: {accepts: [drop, males_0_2, males_0_1], default: drop}
    genetics.autosomes: {accepts: [1, 1000], default: 22}
    genetics.dosages: {accepts: [true, false], default: true}
    genetics.bgen_counted: {accepts: [first, second], default: first}
    genetics.sample_file: {accepts: [a, null], default: null}
    genetics.markers: {accepts: [a, null], default: null}
    genetics.id_column: {accepts: [a, [a], a, null], default: null}
    genetics.sheet: {accepts: [a, null], default: null}
    genetics.where: {accepts: [{}]}
    genetics.earliest: {accepts: [a, null], default: null}
    genetics.columns: {accepts: [[a], a, null], default: null}
    genetics.exclude: {accepts: [[a], a], default: []}
    genetics.missing_codes: {accepts: [[a], a, {}], default: []}
    imaging: {accepts: [{path: a}]}
    imaging.path: {accepts: [a, [a], a]}
    imaging.features: {accepts: [], default: table}
    imaging.id_column: {accepts: [a, [a], a, null], default: null}
    imaging.sheet: {accepts: [a, null], default: null}
    imaging.where: {accepts: [{}]}
    imaging.earliest: {accepts: [a, null], default: null}
    imaging.columns: {accepts: [[a], a, null], default: null}
    imaging.exclude: {accepts: [[a], a], default: []}
    imaging.missing_codes: {accepts: [[a], a, {}], default: []}
    imaging.censored: {accepts: [refuse, limit, missing], default: refuse}
    imaging.missing: {accepts: [impute, drop], default: impute}
    imaging.samples: {accepts: [a, null], default: null}
    imaging.atlas: {accepts: [a, null], default: null}
    imaging.labels: {accepts: [a, null], default: null}
    imaging.mesh: {accepts: [a, null], default: null}
    imaging.parcellation: {accepts: [a, null], default: null}
    imaging.measures: {accepts: [[a], a, null], default: null}
    imaging.failed: {accepts: [keep, drop], default: keep}
    imaging.failed_sd: {accepts: [3, 1000.0], default: 10}
    imaging.failed_ids: {accepts: [a, null], default: null}
    imaging.statistic: {accepts: [mean, volume], default: mean}
    imaging.mask: {accepts: [a, null], default: null}
    imaging.mask_threshold: {accepts: [1.0e-06, 0.25, 1000.0], default: 0}
    imaging.voxel_step: {accepts: [1, 100], default: 1}
    imaging.smoothing_mm: {accepts: [0, 0.25, 100], default: 0}
    imaging.batches: {accepts: [1, 1000], default: 4}
    imaging.transform: {accepts: [none, rank_normal], default: none}
    imaging.harmonise: {accepts: [{site: a}, null], default: null}
    imaging.harmonise.site: {accepts: [a]}
    imaging.connectome: {accepts: [{}]}
    imaging.connectome.measure: {accepts: [covariance, correlation, partial_correlation, given], default: covariance}
    imaging.connectome.confounds: {accepts: [a, null], default: null}
    imaging.connectome.confound_columns: {accepts: [[a], a, null], default: null}
    imaging.connectome.detrend: {accepts: [true, false], default: false}
    imaging.connectome.high_pass: {accepts: [1.0e-06, 0.25, 1000.0, null], default: null}
    imaging.connectome.low_pass: {accepts: [1.0e-06, 0.25, 1000.0, null], default: null}
    imaging.connectome.repetition_time: {accepts: [1.0e-06, 0.25, 60, null], default: null}
    imaging.connectome.ica_components: {accepts: [2, 1000, null], default: null}
    imaging.connectome.ica_scans: {accepts: [1, 1000], default: 100}
    imaging.connectome.non_steady: {accepts: [drop, keep], default: drop}
    imaging.connectome.time_in: {accepts: [rows, columns, null], default: null}
    covariates: {accepts: [{}]}
    covariates.path: {accepts: [a, [a], a, null], default: null}
    covariates.id_column: {accepts: [a, [a], a, null], default: null}
    covariates.sheet: {accepts: [a, null], default: null}
    covariates.where: {accepts: [{}]}
    covariates.earliest: {accepts: [a, null], default: null}
    covariates.columns: {accepts: [[a], a, null], default: null}
    covariates.exclude: {accepts: [[a], a], default: []}
    covariates.categorical: {accepts: [[a], a], default: []}
    covariates.missing_codes: {accepts: [[a], a, {}], default: []}
    covariates.censored: {accepts: [refuse, limit, missing], default: refuse}
    covariates.missing: {accepts: [drop, impute], default: drop}
    covariates.ancestry_pcs: {accepts: [0, 20], default: 0}
    covariates.scope: {accepts: [training, cohort], default: training}
    covariates.check: {accepts: [[a], a, null], default: null}
    folds: {accepts: [{}]}
    folds.outer: {accepts: [2, 100], default: 5}
    folds.inner: {accepts: [2, 100], default: 5}
    folds.stratify: {accepts: [[a], a], default: []}
    folds.family: {accepts: [a, null], default: null}
    folds.blocks: {accepts: [[a], a], default: []}
    analyses: {accepts: [{}]}
    export: {accepts: []}
    simulate: {accepts: [{folder: a}]}
    simulate.folder: {accepts: [a]}
    simulate.people: {accepts: [60, 5000], default: 400}
    simulate.effect: {accepts: [0, 0.25, 1], default: 0.6}
    simulate.realistic: {accepts: [true, false], default: false}
    simulate.genes: {accepts: [1, 100], default: 3}
    simulate.genotypes: {accepts: [x.bed, null], default: null}
    simulate.variants: {accepts: [[a], a], default: []}
    simulate.atlas: {accepts: [a, null], default: null}
    simulate.labels: {accepts: [a, null], default: null}
    simulate.regions: {accepts: [[a], a], default: [Hippocampus_L, Hippocampus_R, Amygdala_L, Amygdala_R]}
hwe_within:
  study: {genetics: {path: x.bed, qc: {hwe_within: {path: z.tsv, column: a}}}}
  keys:
    genetics.qc.hwe_within: {accepts: [{path: a, column: a}, null]}
    genetics.qc.hwe_within.path: {accepts: [a, [a], a]}
    genetics.qc.hwe_within.column: {accepts: [a]}
    genetics.qc.hwe_within.groups: {accepts: [[a], a], default: []}
    genetics.qc.hwe_within.id_column: {accepts: [a, [a], a, null], default: null}
    genetics.qc.hwe_within.sheet: {accepts: [a, null], default: null}
    genetics.qc.hwe_within.where: {accepts: [{}]}
    genetics.qc.hwe_within.earliest: {accepts: [a, null], default: null}
    genetics.qc.hwe_within.missing_codes: {accepts: [[a], a, {}], default: []}
fdr:
  analysis: {method: fdr}
  keys:
    q: {accepts: [1.0e-06, 0.25, 0.99, {genetics: 0.1, imaging: 0.2}], default: 0.1}
    joint: {accepts: [true, false], default: false}
    procedure: {accepts: [default, published], default: default}
    splits: {accepts: [1, 1000], default: 1}
    candidates: {accepts: [1, 1000, null], default: null}
    preliminary: {accepts: [{method: gn}, null], default: null}
    enrichment: {accepts: [{path: a}, null], default: null}
fdr levels:
  analysis: {method: fdr, q: {genetics: 0.1, imaging: 0.1}}
  keys:
    q: {accepts: [1.0e-06, 0.25, 0.99, {genetics: 0.1, imaging: 0.2}]}
    q.genetics: {accepts: [1.0e-06, 0.25, 0.99]}
    q.imaging: {accepts: [1.0e-06, 0.25, 0.99]}
fdr enrichment:
  analysis: {method: fdr, enrichment: {path: p.gmt}}
  keys:
    enrichment: {accepts: [{path: a}, null]}
    enrichment.path: {accepts: [a]}
    enrichment.side: {accepts: [genetics, imaging], default: genetics}
scca:
  analysis: {method: l1, grid: {bound: [0.3]}}
  keys:
    components: {accepts: [1, 1000], default: 1}
    grid: {accepts: [{}]}
    tie_sides: {accepts: [true, false], default: true}
    genetics: {accepts: [{}]}
    genetics.method: {accepts: [l1, agn]}
    genetics.groups: {accepts: [null]}
    genetics.graph: {accepts: [null]}
    genetics.tree: {accepts: [null]}
    imaging: {accepts: [{}]}
    imaging.method: {accepts: [l1, agn]}
    imaging.groups: {accepts: [null]}
    imaging.graph: {accepts: [null]}
    imaging.tree: {accepts: [null]}
    groups: {accepts: [null]}
    graph: {accepts: [null]}
    tree: {accepts: [null]}
    units: {accepts: [relative, absolute], default: relative}
    solver: {accepts: [fast, published], default: fast}
    init: {accepts: [screened, svd, null], default: null}
    whiten: {accepts: [true, false, tune, null], default: null}
    starts: {accepts: [1, 1000], default: 1}
    tol: {accepts: [1.0e-06, 0.25, 1000.0, null], default: null}
    max_iter: {accepts: [1, 1000], default: 2000}
    tuning: {accepts: [cv, first_fold, permutation], default: cv}
    chunk_size: {accepts: [1, 1000], default: 50}
    permutations: {accepts: [0, 100000], default: 199}
    resamples: {accepts: [0, 100000], default: 100}
    enrichment: {accepts: [{path: a}, null], default: null}
scca enrichment:
  analysis: {method: l1, enrichment: {path: p.gmt}}
  keys:
    enrichment: {accepts: [{path: a}, null]}
    enrichment.path: {accepts: [a]}
    enrichment.side: {accepts: [genetics, imaging], default: genetics}
regression:
  analysis: {method: lasso}
  keys:
    traits: {accepts: [[a], a, null], default: null}
    phenotypes: {accepts: [null], default: null}
    loss: {accepts: [squared, logistic, null], default: null}
    grid: {accepts: [{}]}
    n_lambdas: {accepts: [1, 10000], default: 100}
    min_ratio: {accepts: [1.0e-06, 0.25, 1], default: 0.05}
    max_features: {accepts: [1, 1000, null], default: null}
    choose: {accepts: [best, one_se], default: best}
    group_norm: {accepts: [l2], default: l2}
    groups: {accepts: [null], default: null}
    graph: {accepts: [null], default: null}
    tree: {accepts: [null], default: null}
    solver: {accepts: [auto, proximal_gradient, accelerated], default: auto}
    screening: {accepts: [auto, none, sis, strong, safe, dome, edpp, gap_safe], default: auto}
    tol: {accepts: [1.0e-06, 0.25, 0.99], default: 0.0001}
    max_iter: {accepts: [1, 1000], default: 20000}
    jobs: {accepts: [1, 1000], default: 1}
    stability: {accepts: [{}, true, false, null], default: null}
    significance: {accepts: [null], default: null}
    max_p: {accepts: [null], default: null}
stability:
  analysis: {method: lasso, stability: {}}
  keys:
    stability: {accepts: [{}, true, false, null]}
    stability.subsamples: {accepts: [2, 1000], default: 100}
    stability.threshold: {accepts: [0.500001, 1], default: 0.6}
    stability.false_positives: {accepts: [1.0e-06, 0.25, 1000.0, null], default: 1}
    stability.clump_r2: {accepts: [1.0e-06, 0.25, 1], default: 0.5}
    stability.clump_kb: {accepts: [1.0e-06, 0.25, 1000.0], default: 500}
    stability.jobs: {accepts: [1, 1000], default: 4}
changes:
  analysis: {method: lasso, traits: [{name: d, before: a, after: b}]}
  keys:
    traits.0.name: {accepts: [a]}
    traits.0.before: {accepts: [a]}
    traits.0.after: {accepts: [a]}
    traits.0.interval: {accepts: [a, null], default: null}
    traits.0.relative: {accepts: [true, false], default: false}
phenotypes:
  analysis: {method: lasso, traits: [a], phenotypes: {path: z.tsv}}
  keys:
    phenotypes: {accepts: [a, [a], a, {path: a}, null]}
    phenotypes.path: {accepts: [a, [a], a]}
    phenotypes.id_column: {accepts: [a, [a], a, null], default: null}
    phenotypes.sheet: {accepts: [a, null], default: null}
    phenotypes.where: {accepts: [{}]}
    phenotypes.earliest: {accepts: [a, null], default: null}
    phenotypes.exclude: {accepts: [[a], a], default: []}
    phenotypes.missing_codes: {accepts: [[a], a, {}], default: []}
    phenotypes.censored: {accepts: [refuse, limit, missing], default: refuse}
mixed penalties:
  analysis: {method: sparse_group_lasso}
  keys: {grid: {accepts: [{}]}, grid.l1_ratio: {accepts: [[0.5], 0.5]}}
group_norm:
  analysis: {method: group_lasso}
  keys: {group_norm: {accepts: [l2, max]}}
significance:
  analysis: {method: univariate}
  keys: {significance: {accepts: [1.0e-06, 0.25, 0.99, null]}}
max_p:
  analysis: {method: univariate}
  keys: {max_p: {accepts: [1.0e-06, 0.25, 1, null]}}
scca groups:
  analysis: {method: group, groups: {}}
  keys:
    groups: {accepts: [genes, ld_blocks, regions, clusters, file.tsv, {}, null]}
    groups.from: {accepts: [genes, ld_blocks, regions, clusters, file.tsv, null]}
    groups.weights: {accepts: [sqrt_size, equal], default: sqrt_size}
    groups.ungrouped: {accepts: [alone, pooled], default: alone}
    groups.min_size: {accepts: [1, 1000], default: 1}
    groups.max_size: {accepts: [1, 1000, null], default: null}
    groups.threshold: {accepts: [0, 0.25, 1, null], default: null}
regression groups:
  analysis: {method: group_lasso, groups: {}}
  keys:
    groups: {accepts: [genes, ld_blocks, regions, clusters, file.tsv, {}, null]}
    groups.from: {accepts: [genes, ld_blocks, regions, clusters, file.tsv, null]}
    groups.weights: {accepts: [sqrt_size, equal], default: sqrt_size}
    groups.ungrouped: {accepts: [alone, pooled], default: alone}
    groups.min_size: {accepts: [1, 1000], default: 1}
    groups.max_size: {accepts: [1, 1000, null], default: null}
    groups.threshold: {accepts: [0, 0.25, 1, null], default: null}
scca genetics groups:
  analysis: {method: group}
  keys:
    genetics.groups: {accepts: [genes, ld_blocks, regions, clusters, file.tsv, {}, null]}
scca imaging groups:
  analysis: {method: group}
  keys:
    imaging.groups: {accepts: [genes, ld_blocks, regions, clusters, file.tsv, {}, null]}
scca graph:
  analysis: {method: gn, graph: {}}
  keys:
    graph: {accepts: [correlation, voxels, chain, file.tsv, {}, null]}
    graph.from: {accepts: [correlation, voxels, chain, file.tsv, null]}
    graph.threshold: {accepts: [0, 0.25, 1, null], default: null}
    graph.neighbours: {accepts: [1, 1000, null], default: 20}
    graph.window: {accepts: [1, 1000, null], default: null}
regression graph:
  analysis: {method: graph_lasso, graph: {}}
  keys:
    graph: {accepts: [correlation, voxels, chain, file.tsv, {}, null]}
    graph.from: {accepts: [correlation, voxels, chain, file.tsv, null]}
    graph.threshold: {accepts: [0, 0.25, 1, null], default: null}
    graph.neighbours: {accepts: [1, 1000, null], default: 20}
    graph.window: {accepts: [1, 1000, null], default: null}
scca genetics graph:
  analysis: {method: gn}
  keys: {genetics.graph: {accepts: [correlation, voxels, chain, file.tsv, {}, null]}}
scca imaging graph:
  analysis: {method: gn}
  keys: {imaging.graph: {accepts: [correlation, voxels, chain, file.tsv, {}, null]}}
scca tree:
  analysis: {method: tree, tree: {}}
  keys:
    tree: {accepts: [clustering, file.tsv, {}, null]}
    tree.from: {accepts: [clustering, file.tsv, null]}
    tree.weights: {accepts: [balanced, equal, sqrt_size], default: balanced}
regression tree:
  analysis: {method: tree_lasso, tree: {}}
  keys:
    tree: {accepts: [clustering, file.tsv, {}, null]}
    tree.from: {accepts: [clustering, file.tsv, null]}
    tree.weights: {accepts: [balanced, equal, sqrt_size], default: balanced}
scca genetics tree:
  analysis: {method: tree}
  keys: {genetics.tree: {accepts: [clustering, file.tsv, {}, null]}}
scca imaging tree:
  analysis: {method: tree}
  keys: {imaging.tree: {accepts: [clustering, file.tsv, {}, null]}}
scan:
  analysis: {method: scan}
  keys:
    q: {accepts: [1.0e-06, 0.25, 0.99], default: 0.05}
    transform: {accepts: [rank_normal, none], default: rank_normal}
    ancestry: {accepts: [0, 100, null], default: null}
    jobs: {accepts: [1, 10000], default: 2}
export:
  study:
    genetics: {path: x.bed}
    imaging: {path: y.tsv}
    export: {traits: [a]}
  keys:
    export: {accepts: []}
    export.traits: {accepts: [[a], a], default: [a]}
    export.scores: {accepts: [], default: []}
    export.transform: {accepts: [rank_normal, none], default: rank_normal}
sex:
  study: {genetics: {path: x.bed, sex: {path: z.tsv}}}
  keys:
    genetics.sex: {accepts: [{path: a}, null]}
    genetics.sex.column: {accepts: [a], default: sex}
    genetics.sex.male: {accepts: [a, null], default: null}
    genetics.sex.female: {accepts: [a, null], default: null}
    genetics.sex.path: {accepts: [a, [a], a]}
    genetics.sex.id_column: {accepts: [a, [a], a, null], default: null}
    genetics.sex.sheet: {accepts: [a, null], default: null}
    genetics.sex.where: {accepts: [{}]}
    genetics.sex.earliest: {accepts: [a, null], default: null}
    genetics.sex.missing_codes: {accepts: [[a], a, {}], default: []}
keep:
  study: {genetics: {path: x.bed, keep: {path: z.tsv}}}
  keys:
    genetics.keep: {accepts: [a, {path: a}, null]}
    genetics.keep.path: {accepts: [a, [a], a]}
    genetics.keep.id_column: {accepts: [a, [a], a, null], default: null}
    genetics.keep.sheet: {accepts: [a, null], default: null}
    genetics.keep.where: {accepts: [{}]}
    genetics.keep.earliest: {accepts: [a, null], default: null}
    genetics.keep.missing_codes: {accepts: [[a], a, {}], default: []}
