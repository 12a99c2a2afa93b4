$schema: https://json-schema.org/draft/2020-12/schema
description: An FDR-corrected sparse CCA analysis.
type: object
additionalProperties: false
properties:
  method: {const: fdr}
  q:
    type: [number, object]
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.1
    additionalProperties: false
    required: [genetics, imaging]
    properties:
      genetics: {$ref: "#/$defs/level"}
      imaging: {$ref: "#/$defs/level"}
  joint: {type: boolean, default: false}
  procedure: {enum: [default, published], default: default}
  splits: {type: integer, minimum: 1, maximum: 1000, default: 1}
  candidates: {type: [integer, "null"], minimum: 1, default: null}
  preliminary: {$ref: scca.schema.yaml, type: [object, "null"], required: [method], default: null}
  enrichment: {$ref: "inference.schema.yaml#/$defs/enrichment"}
$defs:
  level: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
