$schema: https://json-schema.org/draft/2020-12/schema
description: A genvox study. Each analysis is checked against the schema of its method's family.
type: object
additionalProperties: false
properties:
  title: {type: [string, "null"], default: null}
  output: {type: string, pattern: "^[^{}<>]+$", default: results/study}
  seed: {type: integer, minimum: 0, maximum: 4294967295, default: 1}
  check: {type: boolean, default: true}
  ids:
    type: object
    default: {}
    additionalProperties: false
    properties:
      link: {type: [string, "null"], minLength: 1, default: null}
      link_columns: {type: object, additionalProperties: {type: string}, default: {}}
      ignore: {type: array, items: {type: string}, default: []}
      ignore_case: {type: boolean, default: false}
      ignore_zeros: {type: boolean, default: false}
      family: {type: boolean, default: false}
  genetics: {$ref: genetics.schema.yaml}
  imaging: {$ref: imaging.schema.yaml}
  covariates:
    type: object
    default: {}
    additionalProperties: false
    properties:
      path: {$ref: "table.schema.yaml#/$defs/path", type: [string, array, "null"], default: null}
      id_column: {$ref: "table.schema.yaml#/$defs/id_column"}
      sheet: {$ref: "table.schema.yaml#/$defs/sheet"}
      where: {$ref: "table.schema.yaml#/$defs/where"}
      earliest: {$ref: "table.schema.yaml#/$defs/earliest"}
      columns: {$ref: "table.schema.yaml#/$defs/columns", minItems: 0}
      exclude: {$ref: "table.schema.yaml#/$defs/exclude"}
      categorical: {type: array, items: {type: string}, default: []}
      missing_codes: {$ref: "table.schema.yaml#/$defs/missing_codes"}
      censored: {$ref: "table.schema.yaml#/$defs/censored"}
      missing: {enum: [drop, impute], default: drop}
      ancestry_pcs: {type: [integer, "null"], minimum: 0, maximum: 20, default: null}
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
      relatives: {type: boolean, default: true}
      blocks: {type: array, items: {type: string}, default: []}
  analyses:
    type: object
    default: {}
    additionalProperties: {type: object, required: [method]}
  export:
    type: object
    additionalProperties: false
    properties:
      traits: {type: array, items: {type: string, minLength: 1}, default: []}
      scores: {type: array, items: {type: string}, uniqueItems: true, default: []}
      transform: {enum: [rank_normal, none], default: rank_normal}
      mixed_model: {type: [boolean, "null"], default: null}
  simulate: {$ref: simulate.schema.yaml}
