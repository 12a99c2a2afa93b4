$schema: https://json-schema.org/draft/2020-12/schema
description: A sparse regression analysis.
type: object
additionalProperties: false
properties:
  method: {type: string}
