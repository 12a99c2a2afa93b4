$schema: https://json-schema.org/draft/2020-12/schema
description: The keys that say how an analysis is tuned and tested.
$defs:
  tuning: {enum: [cv, first_fold, permutation], default: cv}
  chunk_size: {type: integer, minimum: 1, default: 50}
  permutations: {type: integer, minimum: 0, maximum: 100000, default: 199}
  resamples: {type: integer, minimum: 0, maximum: 100000, default: 100}
  enrichment:
    type: [object, "null"]
    default: null
    additionalProperties: false
    required: [path]
    properties:
      path: {type: string}
      side: {enum: [genetics, imaging], default: genetics}
