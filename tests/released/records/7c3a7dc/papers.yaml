# Release 7c3a7dc: the keys of a paper's config.
paper: {enum: [du-tlp, du-agn, chen, gossmann, wang, simulated-cohorts]}
output: {type: string}
size: {enum: [tiny, quick, full], default: quick}
seed: {type: integer, default: 1}
only: {type: array, default: []}
sizes: {type: object}
sizes.tiny: {type: object}
sizes.quick: {type: object}
experiments: {type: object}
experiments.synthetic: {type: object, required: [sets, samples, analyses]}
experiments.synthetic.seeds: {type: integer, default: 1}
experiments.synthetic.jobs: {type: integer, default: 2}
experiments.synthetic.sets: {type: object}
experiments.synthetic.sets.*: {type: object, required: [u, v, correlation]}
experiments.synthetic.sets.*.u: {type: array}
experiments.synthetic.sets.*.v: {type: array}
experiments.synthetic.sets.*.correlation: {type: number}
experiments.synthetic.samples: {type: integer}
experiments.synthetic.flip: {type: boolean, default: false}
experiments.synthetic.generators: {type: array, default: [published, full_rank]}
experiments.synthetic.generators.0: {enum: [published, full_rank]}
experiments.synthetic.folds: {type: object, default: {}}
experiments.synthetic.folds.outer: {type: integer, default: 5}
experiments.synthetic.folds.inner: {type: integer, default: 5}
experiments.synthetic.group_size: {type: integer, default: 10}
experiments.synthetic.studies: {type: array, default: []}
experiments.synthetic.analyses: {type: object}
experiments.synthetic.analyses.*: {type: object, required: [method]}
experiments.tau: {type: object, required: [sets, samples, tau, gamma]}
experiments.tau.seeds: {type: integer, default: 1}
experiments.tau.jobs: {type: integer, default: 2}
experiments.tau.sets: {type: object}
experiments.tau.sets.*: {type: object, required: [u, v, correlation]}
experiments.tau.sets.*.u: {type: array}
experiments.tau.sets.*.v: {type: array}
experiments.tau.sets.*.correlation: {type: number}
experiments.tau.samples: {type: integer}
experiments.tau.flip: {type: boolean, default: false}
experiments.tau.generators: {type: array, default: [published, full_rank]}
experiments.tau.generators.0: {enum: [published, full_rank]}
experiments.tau.folds: {type: object, default: {}}
experiments.tau.folds.outer: {type: integer, default: 5}
experiments.tau.folds.inner: {type: integer, default: 5}
experiments.tau.tau: {type: array}
experiments.tau.gamma: {type: array}
experiments.tau.max_iter: {type: integer, default: 500}
experiments.grouping: {type: object, required: [sets, samples, lambda, beta]}
experiments.grouping.seeds: {type: integer, default: 1}
experiments.grouping.jobs: {type: integer, default: 2}
experiments.grouping.sets: {type: object}
experiments.grouping.sets.*: {type: object, required: [u, v, correlation]}
experiments.grouping.sets.*.u: {type: array}
experiments.grouping.sets.*.v: {type: array}
experiments.grouping.sets.*.correlation: {type: number}
experiments.grouping.samples: {type: integer}
experiments.grouping.flip: {type: boolean, default: false}
experiments.grouping.lambda: {type: array}
experiments.grouping.beta: {type: array}
experiments.descent: {type: object, required: [sets, samples, lambda, beta]}
experiments.descent.seeds: {type: integer, default: 1}
experiments.descent.jobs: {type: integer, default: 2}
experiments.descent.sets: {type: object}
experiments.descent.sets.*: {type: object, required: [u, v, correlation]}
experiments.descent.sets.*.u: {type: array}
experiments.descent.sets.*.v: {type: array}
experiments.descent.sets.*.correlation: {type: number}
experiments.descent.samples: {type: integer}
experiments.descent.flip: {type: boolean, default: false}
experiments.descent.lambda: {type: array}
experiments.descent.beta: {type: array}
experiments.descent.steps: {type: integer, default: 50}
experiments.prox: {type: object}
experiments.prox.jobs: {type: integer, default: 1}
experiments.prox.most_groups: {type: integer, default: 5000}
experiments.recovery: {type: object, required: [lasso, groups, pursuit]}
experiments.recovery.seeds: {type: integer, default: 1}
experiments.recovery.jobs: {type: integer, default: 2}
experiments.recovery.lasso: {type: object, required: [method]}
experiments.recovery.groups: {type: object, required: [method]}
experiments.recovery.pursuit: {type: object, required: [method]}
experiments.yeast: {type: object}
experiments.yeast.seeds: {type: integer, default: 1}
experiments.yeast.jobs: {type: integer, default: 2}
experiments.yeast.sources: {type: [string, 'null'], default: null}
experiments.yeast.protocol: {type: object, required: [bounds, penalties, fusions]}
experiments.yeast.protocol.bounds: {type: array}
experiments.yeast.protocol.penalties: {type: array}
experiments.yeast.protocol.fusions: {type: array}
experiments.yeast.protocol.scales: {type: array, default: [printed, rescaled]}
experiments.yeast.protocol.scales.0: {enum: [printed, rescaled]}
experiments.yeast.protocol.starts: {type: integer, default: 10}
experiments.yeast.analyses: {type: object}
experiments.yeast.analyses.*: {type: object, required: [method]}
experiments.gaussian: {type: object, required: [samples, features, true_x, true_y]}
experiments.gaussian.seeds: {type: integer, default: 1}
experiments.gaussian.jobs: {type: integer, default: 2}
experiments.gaussian.features: {type: integer}
experiments.gaussian.q: {type: array, default: [0.1]}
experiments.gaussian.default_seeds: {type: integer}
experiments.gaussian.samples: {type: integer}
experiments.gaussian.true_x: {type: array}
experiments.gaussian.true_y: {type: array}
experiments.gaussian.also: {type: array, default: []}
experiments.gaussian.bounds: {type: array, default: []}
experiments.gaussian.comparator_seeds: {type: integer, default: 0}
experiments.blocks: {type: object, required: [samples, features, true_features, blocks]}
experiments.blocks.seeds: {type: integer, default: 1}
experiments.blocks.jobs: {type: integer, default: 2}
experiments.blocks.features: {type: integer}
experiments.blocks.q: {type: array, default: [0.1]}
experiments.blocks.default_seeds: {type: integer}
experiments.blocks.samples: {type: integer}
experiments.blocks.true_features: {type: integer}
experiments.blocks.blocks: {type: array}
experiments.hybrid: {type: object, required: [genetics, features, true_features, rho]}
experiments.hybrid.seeds: {type: integer, default: 1}
experiments.hybrid.jobs: {type: integer, default: 2}
experiments.hybrid.features: {type: integer}
experiments.hybrid.q: {type: array, default: [0.1]}
experiments.hybrid.default_seeds: {type: integer}
experiments.hybrid.genetics: {type: object, required: [path]}
experiments.hybrid.true_features: {type: array}
experiments.hybrid.rho: {type: array}
experiments.passes: {type: object, required: [samples, snps]}
experiments.passes.seeds: {type: integer, default: 1}
experiments.passes.jobs: {type: integer, default: 2}
experiments.passes.samples: {type: integer}
experiments.passes.snps: {type: array}
experiments.passes.lambdas: {type: integer, default: 100}
experiments.passes.min_ratio: {type: number, default: 0.05}
experiments.passes.memory_mb: {type: integer, default: 3000}
experiments.screening: {type: object, required: [samples, snps]}
experiments.screening.seeds: {type: integer, default: 1}
experiments.screening.jobs: {type: integer, default: 2}
experiments.screening.samples: {type: integer}
experiments.screening.snps: {type: array}
experiments.screening.lambdas: {type: integer, default: 100}
experiments.screening.min_ratio: {type: number, default: 0.05}
experiments.screening.memory_mb: {type: integer, default: 3000}
experiments.screening.rules: {type: array, default: [none, edpp, auto]}
experiments.screening.rules.0: {enum: [none, edpp, strong, gap_safe, auto]}
experiments.cohorts: {type: object, required: [studies]}
experiments.cohorts.jobs: {type: integer, default: 1}
experiments.cohorts.studies: {type: object}
experiments.cohorts.studies.*: {type: object, required: [people, snps, imaging]}
experiments.cohorts.studies.*.people: {type: integer}
experiments.cohorts.studies.*.snps: {type: integer}
experiments.cohorts.studies.*.gene_snps: {type: integer, default: 10}
experiments.cohorts.studies.*.causal: {type: integer, default: 1}
experiments.cohorts.studies.*.effect: {type: number, default: 0.3}
experiments.cohorts.studies.*.imaging: {enum: [voxels, rois, connectome, volumes]}
experiments.cohorts.studies.*.features: {type: integer, default: 4}
experiments.cohorts.studies.*.time_points: {type: integer, default: 200}
experiments.cohorts.studies.*.changes: {type: object, default: {}}
