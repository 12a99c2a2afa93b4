$schema: https://json-schema.org/draft/2020-12/schema
description: A paper's experiments, after the changes of the chosen size. See docs/papers.md.
type: object
additionalProperties: false
required: [paper, output]
properties:
  paper: {enum: [du-tlp, du-agn, chen, gossmann, wang, simulated-cohorts]}
  output: {type: string, pattern: "^[^{}<>]+$"}
  size: {enum: [tiny, quick, full], default: quick}
  seed: {type: integer, minimum: 0, maximum: 1000000000, default: 1}
  only: {type: array, items: {type: string}, default: []}
  sizes:
    type: object
    additionalProperties: false
    properties: {tiny: {type: object}, quick: {type: object}}
  experiments:
    type: object
    minProperties: 1
    additionalProperties: false
    properties:
      synthetic:
        type: object
        additionalProperties: false
        required: [sets, samples, analyses]
        properties:
          <<: &du
            seeds: {$ref: "#/$defs/count", default: 1}
            jobs: {$ref: "#/$defs/count", default: 2}
            sets: {$ref: "#/$defs/sets"}
            samples: {$ref: "#/$defs/samples"}
            flip: {type: boolean, default: false}
          generators: {$ref: "#/$defs/generators"}
          folds: {$ref: "#/$defs/folds"}
          group_size: {$ref: "#/$defs/count", default: 10}
          studies: {type: array, items: {type: string}, uniqueItems: true, default: []}
          analyses: {$ref: "#/$defs/analyses"}
      tau:
        type: object
        additionalProperties: false
        required: [sets, samples, tau, gamma]
        properties:
          <<: *du
          generators: {$ref: "#/$defs/generators"}
          folds: {$ref: "#/$defs/folds"}
          tau: {$ref: "#/$defs/positives"}
          gamma: {$ref: "#/$defs/positives"}
          max_iter: {$ref: "#/$defs/count", default: 500}
      grouping:
        type: object
        additionalProperties: false
        required: [sets, samples, lambda, beta]
        properties: &theorem
          <<: *du
          lambda: {$ref: "#/$defs/positives"}
          beta: {$ref: "#/$defs/positives"}
      descent:
        type: object
        additionalProperties: false
        required: [sets, samples, lambda, beta]
        properties:
          <<: *theorem
          steps: {$ref: "#/$defs/count", default: 50}
      prox:
        type: object
        additionalProperties: false
        properties:
          jobs: {$ref: "#/$defs/count", default: 1}
          most_groups: {type: integer, minimum: 40, default: 5000}
      recovery:
        type: object
        additionalProperties: false
        required: [lasso, groups, pursuit]
        properties:
          <<: &runs
            seeds: {$ref: "#/$defs/count", default: 1}
            jobs: {$ref: "#/$defs/count", default: 2}
          lasso: {$ref: "#/$defs/analysis"}
          groups: {$ref: "#/$defs/analysis"}
          pursuit: {$ref: "#/$defs/analysis"}
      yeast:
        type: object
        additionalProperties: false
        properties:
          <<: *runs
          sources: {type: [string, "null"], default: null}
          protocol:
            type: object
            additionalProperties: false
            required: [bounds, penalties, fusions]
            properties:
              bounds: {$ref: "#/$defs/positives"}
              penalties: {$ref: "#/$defs/positives"}
              fusions: {$ref: "#/$defs/positives"}
              scales:
                type: array
                uniqueItems: true
                items: {enum: [printed, rescaled]}
                default: [printed, rescaled]
              starts: {$ref: "#/$defs/count", default: 10}
          analyses: {$ref: "#/$defs/analyses"}
      gaussian:
        type: object
        additionalProperties: false
        required: [samples, features, true_x, true_y]
        properties:
          <<: &fdr
            <<: *runs
            features: {$ref: "#/$defs/count"}
            q:
              type: array
              minItems: 1
              items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
              default: [0.1]
            default_seeds: {type: integer, minimum: 1}
          samples: {$ref: "#/$defs/samples"}
          true_x: {$ref: "#/$defs/counts"}
          true_y: {$ref: "#/$defs/counts"}
          also: {type: array, items: {$ref: "#/$defs/counts", minItems: 2, maxItems: 2}, default: []}
          bounds: {type: array, items: {type: number, exclusiveMinimum: 0, maximum: 1}, default: []}
          comparator_seeds: {type: integer, minimum: 0, default: 0}
      blocks:
        type: object
        additionalProperties: false
        required: [samples, features, true_features, blocks]
        properties:
          <<: *fdr
          samples: {$ref: "#/$defs/samples"}
          true_features: {$ref: "#/$defs/count"}
          blocks: {type: array, minItems: 1, items: {$ref: "#/$defs/count"}}
      hybrid:
        type: object
        additionalProperties: false
        required: [genetics, features, true_features, rho]
        properties:
          <<: *fdr
          genetics: {$ref: genetics.schema.yaml}
          true_features: {$ref: "#/$defs/counts"}
          rho: {type: array, minItems: 1, items: {type: number, minimum: 0, maximum: 1}}
      passes:
        type: object
        additionalProperties: false
        required: [samples, snps]
        properties: &paths
          <<: *runs
          samples: {$ref: "#/$defs/samples"}
          snps: {type: array, minItems: 1, items: {type: integer, minimum: 200}}
          lambdas: {type: integer, minimum: 2, default: 100}
          min_ratio: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.05}
          memory_mb: {$ref: "#/$defs/count", default: 3000}
      screening:
        type: object
        additionalProperties: false
        required: [samples, snps]
        properties:
          <<: *paths
          rules:
            type: array
            minItems: 1
            uniqueItems: true
            items: {enum: [none, edpp, strong, gap_safe, auto]}
            default: [none, edpp, auto]
      cohorts:
        type: object
        additionalProperties: false
        required: [studies]
        properties:
          jobs: {$ref: "#/$defs/count", default: 1}
          studies:
            type: object
            minProperties: 1
            propertyNames: {enum: [adni-vbm, adni-amyloid, adni-wgs, pnc-connectome]}
            additionalProperties:
              type: object
              additionalProperties: false
              required: [people, snps, imaging]
              properties:
                people: {$ref: "#/$defs/samples"}
                snps: {type: integer, minimum: 20}
                gene_snps: {$ref: "#/$defs/count", default: 10}
                causal: {$ref: "#/$defs/count", default: 1}
                effect: {type: number, minimum: 0, maximum: 1, default: 0.3}
                imaging: {enum: [voxels, rois, connectome, volumes]}
                features: {type: integer, minimum: 4, default: 4}
                time_points: {type: integer, minimum: 10, default: 200}
                changes: {type: object, default: {}}

$defs:
  count: {type: integer, minimum: 1}
  counts: {type: array, minItems: 1, items: {type: integer, minimum: 0}}
  samples: {type: integer, minimum: 30, maximum: 99999}
  positives: {type: array, minItems: 1, items: {type: number, exclusiveMinimum: 0}}
  analysis: {type: object, required: [method]}
  analyses: {type: object, minProperties: 1, additionalProperties: {$ref: "#/$defs/analysis"}}
  generators:
    type: array
    minItems: 1
    uniqueItems: true
    items: {enum: [published, full_rank]}
    default: [published, full_rank]
  folds:
    type: object
    default: {}
    additionalProperties: false
    properties:
      outer: {type: integer, minimum: 2, default: 5}
      inner: {type: integer, minimum: 2, default: 5}
  pattern:
    description: A weight vector, as pairs of a length and a value.
    type: array
    minItems: 2
    items: {type: array, minItems: 2, maxItems: 2, items: {type: number}}
  sets:
    type: object
    minProperties: 1
    additionalProperties:
      type: object
      additionalProperties: false
      required: [u, v, correlation]
      properties:
        u: {$ref: "#/$defs/pattern"}
        v: {$ref: "#/$defs/pattern"}
        correlation: {type: number, exclusiveMinimum: 0, maximum: 0.999}
