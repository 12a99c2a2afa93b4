$schema: https://json-schema.org/draft/2020-12/schema
description: The `genetics` section of a study. See docs/genetics.md.
type: object
additionalProperties: false
required: [path]
properties:
  path: {type: array, items: {type: string, minLength: 1}, minItems: 1, uniqueItems: true}
  features: {enum: [snps, gene_pcs], default: snps}
  qc:
    default: {}
    type: [object, boolean]
    if: {type: boolean}
    then: {enum: [false]}
    additionalProperties: false
    properties:
      info: {type: [number, "null"], minimum: 0, maximum: 1, default: null}
      sample_missing: {type: [number, "null"], minimum: 0, maximum: 1, default: 0.05}
      variant_missing: {type: [number, "null"], minimum: 0, maximum: 1, default: 0.1}
      hwe: {type: [number, "null"], minimum: 0, maximum: 1, default: 1.0e-5}
      hwe_within:
        type: [object, "null"]
        default: null
        additionalProperties: false
        required: [path, column]
        properties:
          path: {$ref: "table.schema.yaml#/$defs/path"}
          column: {type: string}
          groups: {type: array, items: {type: string}, uniqueItems: true, default: []}
          id_column: {$ref: "table.schema.yaml#/$defs/id_column"}
          sheet: {$ref: "table.schema.yaml#/$defs/sheet"}
          where: {$ref: "table.schema.yaml#/$defs/where"}
          earliest: {$ref: "table.schema.yaml#/$defs/earliest"}
          missing_codes: {$ref: "table.schema.yaml#/$defs/missing_codes"}
      maf: {type: [number, "null"], minimum: 0, maximum: 0.5, default: 0.05}
      founders: {type: [boolean, "null"], default: null}
      heterozygosity: {type: [number, "null"], minimum: 1, default: null}
      sex: {type: boolean, default: false}
      kinship: {type: [number, "null"], minimum: 0, maximum: 0.5, default: 0.5} # 0.5 keeps everyone
      relatives: {type: [string, "null"], minLength: 1, default: null}
      ld_r2: {type: [number, "null"], exclusiveMinimum: 0, maximum: 1, default: 0.9}
      ld_window: {type: integer, minimum: 2, maximum: 100000, default: 50}
      ld_window_kb: {type: [number, "null"], exclusiveMinimum: 0, maximum: 10000, default: null}
  keep:
    type: [string, object, "null"]
    default: null
    additionalProperties: false
    required: [path]
    properties:
      path: {$ref: "table.schema.yaml#/$defs/path"}
      id_column: {$ref: "table.schema.yaml#/$defs/id_column"}
      sheet: {$ref: "table.schema.yaml#/$defs/sheet"}
      where: {$ref: "table.schema.yaml#/$defs/where"}
      earliest: {$ref: "table.schema.yaml#/$defs/earliest"}
      missing_codes: {$ref: "table.schema.yaml#/$defs/missing_codes"}
  sex:
    type: [object, "null"]
    default: null
    additionalProperties: false
    required: [path]
    properties:
      column: {type: string, default: sex}
      male: {type: [string, "null"], default: null}
      female: {type: [string, "null"], default: null}
      path: {$ref: "table.schema.yaml#/$defs/path"}
      id_column: {$ref: "table.schema.yaml#/$defs/id_column"}
      sheet: {$ref: "table.schema.yaml#/$defs/sheet"}
      where: {$ref: "table.schema.yaml#/$defs/where"}
      earliest: {$ref: "table.schema.yaml#/$defs/earliest"}
      missing_codes: {$ref: "table.schema.yaml#/$defs/missing_codes"}
  regions: {type: array, items: {type: string}, default: []}
  genes: {type: [string, "null"], default: null}
  build: {type: [string, "null"], minLength: 1, default: null}
  gene_flank_kb: {type: number, minimum: 0, maximum: 10000, default: 0}
  gene_variance: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.75}
  sex_chromosomes: {enum: [drop, males_0_2, males_0_1], default: drop}
  autosomes: {type: integer, minimum: 1, maximum: 1000, default: 22}
  dosages: {type: boolean, default: true}
  bgen_counted: {enum: [first, second], default: first}
  sample_file: {type: [string, "null"], default: null}
  markers: {type: [string, "null"], default: null}
  id_column: {$ref: "table.schema.yaml#/$defs/id_column"}
  sheet: {$ref: "table.schema.yaml#/$defs/sheet"}
  where: {$ref: "table.schema.yaml#/$defs/where"}
  earliest: {$ref: "table.schema.yaml#/$defs/earliest"}
  columns: {$ref: "table.schema.yaml#/$defs/columns"}
  exclude: {$ref: "table.schema.yaml#/$defs/exclude"}
  missing_codes: {$ref: "table.schema.yaml#/$defs/missing_codes"}
