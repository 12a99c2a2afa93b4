$schema: https://json-schema.org/draft/2020-12/schema
description: The keys that every table input shares. See docs/inputs.md.
$defs:
  path: {type: [string, array], minLength: 1, items: {type: string, minLength: 1}, minItems: 1, uniqueItems: true}
  id_column: {type: [string, array, "null"], items: {type: string}, default: null}
  sheet: {type: [string, "null"], default: null}
  where:
    type: object
    default: {}
    additionalProperties: {type: [array, string, boolean, "null"], items: {type: [string, boolean, "null"]}, minItems: 1}
  earliest: {type: [string, "null"], default: null}
  columns: {type: [array, "null"], items: {type: string}, minItems: 1, uniqueItems: true, default: null}
  exclude: {type: array, items: {type: string}, default: []}
  missing_codes:
    type: [array, object]
    default: []
    items: {type: string}
    additionalProperties: {type: array, items: {type: string}}
  censored: {enum: [refuse, limit, missing], default: refuse}
