$schema: https://json-schema.org/draft/2020-12/schema
description: A cohort that the workflow simulates before it analyses it.
type: object
additionalProperties: false
required: [folder]
properties:
  folder: {type: string, pattern: "^[^{}<>]+$"}
  people: {type: integer, minimum: 60, maximum: 5000, default: 400}
  effect: {type: number, minimum: 0, maximum: 1, default: 0.6}
  realistic: {type: boolean, default: false}
  genes: {type: integer, minimum: 1, maximum: 100, default: 3}
  genotypes: {type: [string, "null"], pattern: "\\.bed$", default: null}
  variants: {type: array, items: {type: string}, default: []}
  atlas: {type: [string, "null"], default: null}
  labels: {type: [string, "null"], default: null}
  regions:
    type: array
    minItems: 1
    items: {type: string}
    default: [Hippocampus_L, Hippocampus_R, Amygdala_L, Amygdala_R]
