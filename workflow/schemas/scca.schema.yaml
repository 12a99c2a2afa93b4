$schema: https://json-schema.org/draft/2020-12/schema
description: A sparse CCA analysis.
type: object
additionalProperties: false
properties:
  method: {type: string}
  components: {type: integer, minimum: 1, default: 1}
  grid:
    type: object
    default: {}
    additionalProperties: {type: array, minItems: 1, items: {type: number}}
  tie_sides: {type: boolean, default: true}
  genetics: {$ref: "#/$defs/side"}
  imaging: {$ref: "#/$defs/side"}
  groups: {$ref: "structure.schema.yaml#/$defs/groups"}
  graph: {$ref: "structure.schema.yaml#/$defs/graph"}
  tree: {$ref: "structure.schema.yaml#/$defs/tree"}
  units: {enum: [relative, absolute], default: relative}
  solver: {enum: [fast, published], default: fast}
  init: {enum: [screened, svd, null], default: null}
  whiten: {enum: [true, false, tune, null], default: null}
  starts: {type: integer, minimum: 1, maximum: 1000, default: 1}
  tol: {type: [number, "null"], exclusiveMinimum: 0, default: null}
  max_iter: {type: integer, minimum: 1, default: 2000}
  tuning: {$ref: "inference.schema.yaml#/$defs/tuning"}
  chunk_size: {$ref: "inference.schema.yaml#/$defs/chunk_size"}
  permutations: {$ref: "inference.schema.yaml#/$defs/permutations"}
  resamples: {$ref: "inference.schema.yaml#/$defs/resamples"}
  enrichment: {$ref: "inference.schema.yaml#/$defs/enrichment"}

$defs:
  side:
    description: What one side does differently from the analysis as a whole.
    type: object
    additionalProperties: false
    properties:
      method: {type: string}
      groups: {$ref: "structure.schema.yaml#/$defs/groups"}
      graph: {$ref: "structure.schema.yaml#/$defs/graph"}
      tree: {$ref: "structure.schema.yaml#/$defs/tree"}
