$schema: https://json-schema.org/draft/2020-12/schema
description: The `imaging` section of a study. See docs/imaging.md.
type: object
additionalProperties: false
required: [path]
properties:
  path: {$ref: "table.schema.yaml#/$defs/path"}
  features: {default: table}  # a name in genvox.imaging.catalogue
  id_column: {$ref: "table.schema.yaml#/$defs/id_column"}
  sheet: {$ref: "table.schema.yaml#/$defs/sheet"}
  where: {$ref: "table.schema.yaml#/$defs/where"}
  earliest: {$ref: "table.schema.yaml#/$defs/earliest"}
  columns: {$ref: "table.schema.yaml#/$defs/columns"}
  exclude: {$ref: "table.schema.yaml#/$defs/exclude"}
  missing_codes: {$ref: "table.schema.yaml#/$defs/missing_codes"}
  censored: {$ref: "table.schema.yaml#/$defs/censored"}
  missing: {enum: [impute, drop], default: impute}
  samples: {type: [string, "null"], default: null}
  atlas: {type: [string, "null"], default: null}
  labels: {type: [string, "null"], default: null}
  mesh: {type: [string, "null"], default: null}
  parcellation: {type: [string, "null"], default: null}
  measures: {type: [array, "null"], items: {type: string}, minItems: 1, uniqueItems: true, default: null}
  failed: {enum: [keep, drop], default: keep}
  failed_sd: {type: number, minimum: 3, default: 10}
  failed_ids: {type: [string, "null"], default: null}
  statistic: {enum: [mean, volume], default: mean}
  mask: {type: [string, "null"], default: null}
  mask_threshold: {type: number, default: 0}
  voxel_step: {type: integer, minimum: 1, maximum: 100, default: 1}
  smoothing_mm: {type: number, minimum: 0, maximum: 100, default: 0}
  batches: {type: integer, minimum: 1, maximum: 1000, default: 4}
  transform: {enum: [none, rank_normal], default: none}
  harmonise:
    type: [object, "null"]
    default: null
    additionalProperties: false
    required: [site]
    properties:
      site: {type: string, minLength: 1}
  connectome:
    type: object
    default: {}
    additionalProperties: false
    properties:
      measure: {enum: [covariance, correlation, partial_correlation, given], default: covariance}
      confounds: {type: [string, "null"], default: null}
      confound_columns: {type: [array, "null"], items: {type: string}, minItems: 1, default: null}
      detrend: {type: boolean, default: false}
      high_pass: {type: [number, "null"], exclusiveMinimum: 0, default: null}
      low_pass: {type: [number, "null"], exclusiveMinimum: 0, default: null}
      repetition_time: {type: [number, "null"], exclusiveMinimum: 0, maximum: 60, default: null}
      ica_components: {type: [integer, "null"], minimum: 2, maximum: 1000, default: null}
      ica_scans: {type: integer, minimum: 1, default: 100}
      non_steady: {enum: [drop, keep], default: drop}
      time_in: {enum: [rows, columns, null], default: null}
