$schema: https://json-schema.org/draft/2020-12/schema
title: fpbrp study
type: object
additionalProperties: false
required: [inventory, budgets]
properties:
  title:
    description: The study's name in the report. By default, the config file's name.
    type: [string, number]
  output:
    description: >-
      The results folder, relative to the config. By default `results/<config name>` in the
      folder where the command is run. `--out` overrides it.
    type: string
    minLength: 1
  inventory:
    description: The tables to read, and how to read them.
    type: object
    additionalProperties: false
    properties:
      barriers:
        description: >-
          The barrier file, or a list of them. Paths are relative to the config. In place of a
          path, give `path` with that file's own reading settings.
        $ref: "#/$defs/files"
      projects:
        description: The projects file, for several options at a barrier. Given like `barriers`.
        $ref: "#/$defs/files"
      synthetic:
        description: In place of files, a synthetic inventory with the figures of the paper's Maine.
        type: object
        additionalProperties: false
        properties:
          size:
            description: The number of barriers.
            type: integer
            minimum: 50
            maximum: 2000000
            default: 6989
          seed:
            description: The same seed gives the same inventory.
            type: integer
            minimum: 0
            default: 2014
      columns: &columns
        description: >-
          Your column names, under fpbrp's, as in `{barrier_id: site_id, habitat: length_km}`.
        type: object
        additionalProperties: {type: [string, integer]}
      values: &values
        description: >-
          For each of fpbrp's columns, what your words stand for, as in
          `{passability: {Total: 0, Partial: 0.5}}`. `""` is a blank cell.
        type: object
        additionalProperties:
          type: object
          additionalProperties: {type: [string, number, "null"]}
      encoding: &encoding
        description: >-
          The encoding of text files that have no byte-order mark, such as `cp1252`.
          By default UTF-8.
        type: string
  targets:
    description: The species or guilds. By default, the column endings found in the tables.
    type: array
    minItems: 1
    items: {type: [string, integer], minLength: 1}
  budgets:
    description: The budgets to plan for, in the unit of `cost`, as in `[0, 250k, 5M, 1e7]`.
    type: array
    minItems: 1
    items: {type: [string, number]}
  weightings:
    description: >-
      Named sets of weights, as in `{salmon_first: {salmon: 3, pike: -1}}`. A target left out
      weighs 0, and an invasive one takes a negative weight. By default there is one weighting,
      `equal`, in which each target weighs 1.
    type: object
    minProperties: 1
    additionalProperties:
      type: object
      minProperties: 1
      additionalProperties: {type: number, minimum: -1.0e+12, maximum: 1.0e+12}
  units:
    description: Labels for the report. They change no figure.
    type: object
    additionalProperties: false
    properties:
      habitat:
        description: The unit of `habitat`, such as `km`.
        type: string
      cost:
        description: The unit of `cost` and of the budgets, such as `USD`.
        type: string
  solver:
    description: How plans are chosen.
    type: object
    additionalProperties: false
    properties:
      method:
        description: The method, as described in [the model and its solvers](model.md).
        enum: [auto, milp, paper, dp, greedy, rank]
        default: auto
      gap:
        description: A plan is `optimal` once no plan can be better by more than this share.
        type: number
        minimum: 0
        maximum: 1
        default: 1.0e-6
      time_limit:
        description: Seconds for each budget, after which the best plan so far is reported.
        type: number
        exclusiveMinimum: 0
        default: 600
      budgets_per_job:
        description: >-
          How many budgets share a job. By default 50 for `auto` and `rank`, whose solves are
          shorter than a job's start, and 1 for the others. It changes no plan.
        type: integer
        minimum: 1
  table2:
    description: >-
      `true` also runs `auto`, `paper`, `dp`, `greedy` and `rank` on every cell, and writes the
      paper's Table 2. A list, such as `[greedy, rank]`, compares those methods with `auto`.
    type: [boolean, array]
    minItems: 1
    items: {enum: [auto, milp, paper, dp, greedy, rank]}
    default: false
$defs:
  file:
    type: [string, object]
    minLength: 1
    additionalProperties: false
    required: [path]
    properties: &file
      path: {type: string, minLength: 1}
      columns: *columns
      values: *values
      encoding: *encoding
  files:
    type: [string, object, array]
    minLength: 1
    minItems: 1
    items: {$ref: "#/$defs/file"}
    additionalProperties: false
    required: [path]
    properties: *file
