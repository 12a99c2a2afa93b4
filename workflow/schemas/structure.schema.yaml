$schema: https://json-schema.org/draft/2020-12/schema
description: Groups, graphs and trees of features. Each is a keyword, a path, or a section of options.
properties:
  groups: {$ref: "#/$defs/groups"}
  graph: {$ref: "#/$defs/graph"}
  tree: {$ref: "#/$defs/tree"}

$defs:
  groups:
    type: [string, object, "null"]
    additionalProperties: false
    properties:
      from:
        description: genes, ld_blocks, regions, clusters, a GMT file or a two-column table.
        type: [string, "null"]
      weights: {enum: [sqrt_size, equal], default: sqrt_size}
      ungrouped: {enum: [alone, pooled], default: alone}
      min_size: {type: integer, minimum: 1, default: 1}
      max_size: {type: [integer, "null"], minimum: 1, default: null}
      threshold: {type: [number, "null"], minimum: 0, maximum: 1, default: null}

  graph:
    type: [string, object, "null"]
    additionalProperties: false
    properties:
      from:
        description: correlation, voxels, mesh, chain or an edge list.
        type: [string, "null"]
      threshold: {type: [number, "null"], minimum: 0, maximum: 1, default: null}
      neighbours: {type: [integer, "null"], minimum: 1, default: 20}
      window: {type: [integer, "null"], minimum: 1, default: null}

  tree:
    type: [string, object, "null"]
    additionalProperties: false
    properties:
      from:
        description: clustering, or a table of features and their branches.
        type: [string, "null"]
      weights: {enum: [balanced, equal, sqrt_size], default: balanced}
