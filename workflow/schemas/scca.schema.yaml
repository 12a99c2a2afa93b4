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
  tuning: {$ref: "inference.schema.yaml#/$defs/tuning"}
  chunk_size: {$ref: "inference.schema.yaml#/$defs/chunk_size"}
  permutations: {$ref: "inference.schema.yaml#/$defs/permutations"}
  resamples: {$ref: "inference.schema.yaml#/$defs/resamples"}
  enrichment: {$ref: "inference.schema.yaml#/$defs/enrichment"}
