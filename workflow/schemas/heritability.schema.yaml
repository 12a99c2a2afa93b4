$schema: https://json-schema.org/draft/2020-12/schema
description: The heritability of each brain measure. See docs/heritability.md.
type: object
additionalProperties: false
properties:
  method: {const: heritability}
  q: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.05}
  transform: {enum: [rank_normal, none, null], default: null}
  ancestry: {type: [integer, "null"], minimum: 0, maximum: 100, default: null}
  home: {type: [boolean, "null"], default: null}
