$schema: https://json-schema.org/draft/2020-12/schema
description: A cohort that the workflow simulates before it analyses it.
type: object
additionalProperties: false
required: [folder]
properties:
  folder: {type: string, pattern: "^[^{}]+$"}
