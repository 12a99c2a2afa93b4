$schema: https://json-schema.org/draft/2020-12/schema
description: A sparse regression or per-feature analysis. See docs/regression.md.
type: object
additionalProperties: false
properties:
  method: {type: string}
  traits:
    description: Names, patterns with * and ?, or changes between visits. Null is every imaging feature.
    type: [array, "null"]
    default: null
    minItems: 1
    items:
      type: [string, object]
      additionalProperties: false
      required: [name, before, after]
      properties:
        name: {type: string}
        before: {type: string}
        after: {type: string}
        interval: {type: [string, "null"], default: null}
        relative: {type: boolean, default: false}
  phenotypes:
    description: A table of further columns that `traits` may name, such as a diagnosis.
    type: [string, array, object, "null"]
    items: {type: string}
    default: null
    additionalProperties: false
    required: [path]
    properties:
      path: {$ref: "table.schema.yaml#/$defs/path"}
      id_column: {$ref: "table.schema.yaml#/$defs/id_column"}
      sheet: {$ref: "table.schema.yaml#/$defs/sheet"}
      where: {$ref: "table.schema.yaml#/$defs/where"}
      earliest: {$ref: "table.schema.yaml#/$defs/earliest"}
      exclude: {$ref: "table.schema.yaml#/$defs/exclude"}
      missing_codes: {$ref: "table.schema.yaml#/$defs/missing_codes"}
      censored: {$ref: "table.schema.yaml#/$defs/censored"}
  loss: {enum: [squared, logistic, null], default: null}
  grid:
    type: object
    additionalProperties: false
    default: {}
    properties:
      l1_ratio:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 1}
  n_lambdas: {type: integer, minimum: 1, maximum: 10000, default: 100}
  min_ratio: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.05}
  max_features: {type: [integer, "null"], minimum: 1, default: null}
  choose: {enum: [best, one_se], default: best}
  group_norm: {enum: [l2, max], default: l2}
  groups: {$ref: "structure.schema.yaml#/$defs/groups", default: null}
  graph: {$ref: "structure.schema.yaml#/$defs/graph", default: null}
  tree: {$ref: "structure.schema.yaml#/$defs/tree", default: null}
  solver: {enum: [auto, proximal_gradient, accelerated], default: auto}
  screening: {enum: [auto, none, sis, strong, safe, dome, edpp, gap_safe], default: auto}
  tol: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 1.0e-4}
  max_iter: {type: integer, minimum: 1, default: 20000}
  jobs: {type: integer, minimum: 1, default: 1}
  stability:
    type: [object, boolean, "null"]
    default: null
    additionalProperties: false
    properties:
      subsamples: {type: integer, minimum: 2, default: 100}
      threshold: {type: number, exclusiveMinimum: 0.5, maximum: 1, default: 0.6}
      false_positives: {type: [number, "null"], exclusiveMinimum: 0, default: 1}
      clump_r2: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.5}
      clump_kb: {type: number, exclusiveMinimum: 0, default: 500}
      jobs: {type: integer, minimum: 1, default: 4}
  significance: {type: [number, "null"], exclusiveMinimum: 0, exclusiveMaximum: 1, default: null}
  max_p: {type: [number, "null"], exclusiveMinimum: 0, maximum: 1, default: null}
