$schema: https://json-schema.org/draft/2020-12/schema
description: The `genetics` section of a study.
type: object
additionalProperties: false
required: [path]
properties:
  path: {type: string}
