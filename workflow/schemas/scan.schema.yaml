$schema: https://json-schema.org/draft/2020-12/schema
description: A genome scan. See docs/scan.md.
type: object
additionalProperties: false
properties:
  method: {const: scan}
  q: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.05}
  transform: {enum: [rank_normal, none], default: rank_normal}
  ancestry: {type: [integer, "null"], minimum: 0, maximum: 100, default: null}
  mixed_model: {type: [boolean, "null"], default: null}
  jobs: {type: integer, minimum: 1, maximum: 10000, default: 2}
