$schema: https://json-schema.org/draft/2020-12/schema
description: A genvox study. Each analysis is checked against the schema of its method's family.
type: object
additionalProperties: false
properties:
  output: {type: string, pattern: "^[^{}<>]+$", default: results/study}
  seed: {type: integer, minimum: 0, maximum: 4294967295, default: 1}
  check: {type: boolean, default: true}
  genetics: {$ref: genetics.schema.yaml}
  imaging: {$ref: imaging.schema.yaml}
  covariates:
    type: object
    default: {}
    additionalProperties: false
    properties:
      path: {type: [string, "null"], default: null}
      id_column: {type: [string, "null"], default: null}
      columns: {type: [array, "null"], items: {type: string}, uniqueItems: true, default: null}
      categorical: {type: array, items: {type: string}, default: []}
      missing_codes: {type: array, items: {type: string}, default: []}
      missing: {enum: [drop, impute], default: drop}
      ancestry_pcs: {type: integer, minimum: 0, maximum: 20, default: 0}
      scope: {enum: [training, cohort], default: training}
      check: {type: [array, "null"], items: {type: string}, default: null}
  folds:
    type: object
    default: {}
    additionalProperties: false
    properties:
      outer: {type: integer, minimum: 2, maximum: 100, default: 5}
      inner: {type: integer, minimum: 2, maximum: 100, default: 5}
      stratify: {type: array, items: {type: string}, default: []}
      family: {type: [string, "null"], default: null}
      blocks: {type: array, items: {type: string}, default: []}
  analyses:
    type: object
    default: {}
    additionalProperties: {type: object, required: [method]}
  simulate: {$ref: simulate.schema.yaml}
