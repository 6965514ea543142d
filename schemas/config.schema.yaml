# Made by docs/generate.py from the Pydantic models. Edit those, then run `make docs`.
%YAML 1.1
---
$schema: https://json-schema.org/draft/2020-12/schema
type: object
properties:
  title:
    anyOf:
    - type: string
    - type: integer
    - type: number
    description: The study's name in the report. By default, the config file's name.
  output:
    type: string
    minLength: 1
    description: The results folder, relative to the config. By default `results/<config name>` in
      the folder where the command is run. `--out` overrides it.
  inventory:
    $ref: '#/$defs/InventorySettings'
    description: The tables to read, and how to read them.
  targets:
    type: array
    items:
      anyOf:
      - type: string
      - type: integer
      minLength: 1
    minItems: 1
    maxItems: 100
    description: The species or guilds. By default, the column endings found in the tables.
  resident:
    type: array
    items:
      anyOf:
      - type: string
      - type: integer
    description: 'The targets that are [resident](resident.md): they live anywhere in a basin, and never
      go to sea. The others are sea-run.'
  dispersal:
    type: object
    additionalProperties:
      type: number
      exclusiveMinimum: 0
    description: 'By target, the [distance along the river](resident.md#distance-and-unrecorded-barriers)
      that half of its fish cover, as in `{trout: 8}`. It needs `reaches`.'
  sheets:
    $ref: '#/$defs/SheetSettings'
    description: Writes a [printed page for each project](sheets.md) of some plans.
  budgets:
    anyOf:
    - type: string
    - type: integer
    - type: number
    - $ref: '#/$defs/Range'
    - type: array
      items:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
      minItems: 1
    description: 'The budgets to plan for: sums (`250k`, `5M`, `5e6`, `$5,000,000`), shares of the cost
      of fixing everything (`10%`), and ranges (`{from: 0, to: 50M, step: 5M}`), alone or in a list. With
      `funds` it may be left out, and is then their sum.'
  effects:
    type: object
    additionalProperties:
      $ref: '#/$defs/EffectSettings'
    description: "Named [sums of a column](funds.md#effects) over a plan's projects, as in `{power: {column:
      kw_lost, blank: 0, unit: kW}}`, for weightings to weigh."
  weightings:
    type: object
    additionalProperties:
      type: object
      additionalProperties:
        type: number
        maximum: 1000000000000.0
        minimum: -1000000000000.0
      minProperties: 1
    minProperties: 1
    description: 'Named sets of weights, as in `{salmon_first: {salmon: 3, pike: -1}}`. A target or effect
      left out weighs 0, and a harmful one takes a negative weight. By default there is one weighting,
      `equal`, in which each target weighs 1.'
  scale_targets:
    type: boolean
    default: false
    description: Whether a weight applies to each percent of its target's attainable habitat.
  units:
    $ref: '#/$defs/Units'
    description: The units of the study.
  solver:
    $ref: '#/$defs/Solving'
    description: How plans are chosen.
  table2:
    anyOf:
    - type: boolean
    - type: array
      items:
        enum:
        - auto
        - milp
        - paper
        - dp
        - greedy
        - rank
        type: string
      minItems: 1
    default: false
    description: "`true` also runs `auto`, `paper`, `dp`, `greedy` and `rank` on every cell, and writes
      the paper's Table 2. A list, such as `[greedy, rank]`, compares those methods with `auto`."
  limits:
    type: object
    additionalProperties:
      $ref: '#/$defs/LimitSettings'
    description: Named [caps and floors](questions.md#limits) that every plan must meet.
  funds:
    type: object
    additionalProperties:
      $ref: '#/$defs/FundSettings'
    maxProperties: 30
    description: Named [pots of money](funds.md), each with an `amount`, and perhaps `where` and
      `pays_at_most`. Each project must be paid in full from them.
  indices:
    anyOf:
    - $ref: '#/$defs/IndexSettings'
    - type: array
      items:
        enum:
        - iic
        - bci
        - c
        type: string
      minItems: 1
    description: '[Further connectivity indices](indices.md), as in `[iic, bci, c]`, or a mapping with
      their [settings](indices.md#settings).'
  report:
    $ref: '#/$defs/ReportSettings'
    description: What lies behind the report's map.
  frontier:
    $ref: '#/$defs/FrontierSettings'
    description: The [whole trade-off](funds.md#the-frontier) between two or three criteria.
  priorities:
    type: boolean
    description: '`true` writes a [priority list](priorities.md) for each weighting.'
  rankings:
    anyOf:
    - type: object
      additionalProperties:
        $ref: '#/$defs/Score'
    - type: boolean
    description: "Your own [scores to compare](rankings.md) with the study's plans, as in `{agency: {column:
      priority_index, highest_first: true}}`. `true` compares only the two built-in rankings."
  value:
    $ref: '#/$defs/Valuation'
    description: What habitat is [worth in money](value.md). fpbrp supplies no values of its own.
  least_cost:
    anyOf:
    - type: string
    - type: integer
    - type: number
    - $ref: '#/$defs/Range'
    - type: array
      items:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
      minItems: 1
    description: 'Goals for the objective: amounts of any sign, shares of the maximum, or shares of what
      could be gained, as in `[900, 50%, 90% of blocked]`.'
  own_plans:
    type: object
    additionalProperties:
      anyOf:
      - type: string
      - type: array
        items:
          anyOf:
          - type: string
          - type: integer
      - type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
    description: 'Named plans to score: each a list of barriers, a map of barrier to project, or a file
      with `barrier_id` and `project_id`.'
  phases:
    anyOf:
    - type: string
    - type: integer
    - type: number
    - $ref: '#/$defs/Range'
    - type: array
      items:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
      minItems: 1
    description: Running totals of money, in which each plan includes the one before.
  schedule:
    $ref: '#/$defs/ScheduleSettings'
    description: Chooses what to build in which year, with money that arrives year by year.
  replacements:
    anyOf:
    - type: string
    - type: integer
    - type: number
    - $ref: '#/$defs/Range'
    - type: array
      items:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
      minItems: 1
    description: Budgets at which to find what is lost if each chosen project cannot be built.
  alternatives:
    $ref: '#/$defs/AlternativesSettings'
    description: The next best plans.
  longest_open:
    anyOf:
    - $ref: '#/$defs/LongestOpenSettings'
    - type: string
    - type: integer
    - type: number
    - $ref: '#/$defs/Range'
    - type: array
      items:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
      minItems: 1
    description: Budgets at which to find the [largest stretch of
      river](questions.md#longest-open-river) with no barrier inside it, or a mapping with `budgets`
      and `passable`.
  uncertainty:
    $ref: '#/$defs/UncertaintySettings'
    description: Plans again at each budget, for draws of passability and cost.
  surveys:
    $ref: '#/$defs/SurveySettings'
    description: Ranks barriers of unknown passability by what a survey of each is worth.
required:
- inventory
title: fpbrp study
additionalProperties: false
$defs:
  File:
    type: object
    properties:
      columns:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
        description: "Your column names, under fpbrp's, as in `{barrier_id: site_id, habitat: length_km}`.
          With `header_row: none`, their positions from 1. `date` names the column for `repeats: latest`."
      values:
        type: object
        additionalProperties:
          type: object
          additionalProperties:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - type: 'null'
        description: "For each of fpbrp's columns, what your words stand for, as in `{passability: {Total:
          0, Partial: 0.5}}`. `\"\"` is a blank cell."
      preset:
        enum:
        - bcfishpass
        - naacc
        - pad
        - pscis
        - sarp
        - wdfw
        type: string
        description: An agency's column names and codes.
      missing:
        type: array
        items:
          anyOf:
          - type: string
          - type: integer
          - type: number
        description: Codes that mean blank in a numeric column, as in `[-1, NA, Unknown]`.
      units:
        type: object
        additionalProperties:
          type: string
        description: "The units of a file's columns, as in `{habitat: mi, cost: thousands, passability:
          percent}`."
      decimal:
        enum:
        - .
        - ','
        type: string
        description: The decimal mark. By default, the one that the file's other numbers show.
      dates:
        enum:
        - day_first
        - month_first
        type: string
        description: How to read a date such as `03/04/2021`. By default, as the column's others
          show.
      encoding:
        type: string
        description: The code page of text that has no byte-order mark, such as `cp1251`. By default
          UTF-8, or Windows-1252 with a warning.
      sheet:
        anyOf:
        - type: string
        - type: integer
        description: The worksheet or GIS layer. By default, the only one with known columns.
      header_row:
        anyOf:
        - type: integer
          minimum: 1
        - const: none
          type: string
        description: The row that holds the column names, or `none`. By default it is found.
      format:
        enum:
        - table
        - optipass
        type: string
        description: By default a file is `optipass` if its first column is `BARID`.
      crs:
        type: string
        description: A file's CRS, such as `EPSG:32198`, where it names none or a wrong one.
      numbered:
        type: boolean
        default: false
        description: Whether barriers with no id column are numbered from 1, in the file's order.
      path:
        type: string
        minLength: 1
        description: The file, relative to the config.
      'on':
        anyOf:
        - type: string
        - type: array
          items:
            type: string
          minItems: 1
    required:
    - path
    title: File
    additionalProperties: false
  OutletPoint:
    type: object
    properties:
      longitude:
        type: number
        maximum: 180
        minimum: -180
        description: In degrees east.
      latitude:
        type: number
        maximum: 90
        minimum: -90
        description: In degrees north.
    required:
    - longitude
    - latitude
    title: OutletPoint
    additionalProperties: false
  Condition:
    type: object
    properties:
      over:
        type: number
      at_least:
        type: number
      under:
        type: number
      at_most:
        type: number
      not:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - type: boolean
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - type: boolean
        description: Words that the cell must not be.
      contains:
        type: string
    title: Condition
    additionalProperties: false
  Curve:
    type: object
    properties:
      column:
        type: string
        description: The column that is looked up on the curve.
      points:
        type: array
        items:
          type: array
          items:
            type: number
          minItems: 2
          maxItems: 2
        minItems: 2
        maxItems: 1000
        description: Points `[value, result]`, with rising values.
    required:
    - column
    - points
    title: Curve
    additionalProperties: false
  Calculation:
    type: object
    properties:
      formula:
        anyOf:
        - type: string
        - type: integer
        - type: number
        description: Arithmetic on columns, as in `1000 * max(span, 2)`.
      curve:
        $ref: '#/$defs/Curve'
        description: Straight between its points, and level beyond them.
      per:
        type: string
        description: The column that the rate multiplies.
      rate:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/FromColumn'
        description: The amount for each unit of that column.
      plus:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/FromColumn'
    title: Calculation
    description: One of `formula`, `curve`, and `per` with `rate`.
    additionalProperties: false
  FromColumn:
    type: object
    properties:
      column:
        type: string
        description: The column that holds each row's figure.
    required:
    - column
    title: FromColumn
    additionalProperties: false
  Range:
    type: object
    properties:
      from:
        anyOf:
        - type: string
        - type: integer
        - type: number
        default: 0
        description: The first budget.
      to:
        anyOf:
        - type: string
        - type: integer
        - type: number
        description: The last budget.
      step:
        anyOf:
        - type: string
        - type: integer
        - type: number
        description: The rise from one budget to the next.
    required:
    - to
    - step
    title: Range
    additionalProperties: false
  LimitSettings:
    type: object
    properties:
      of:
        type: string
      target:
        anyOf:
        - type: string
        - type: integer
      where:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
      by:
        type: string
      blank:
        type: number
      at_most:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - $ref: '#/$defs/Range'
          minItems: 1
      at_least:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - $ref: '#/$defs/Range'
          minItems: 1
    title: LimitSettings
    description: A side with a list of levels is swept, and does not hold for the other plans.
    additionalProperties: false
  BackgroundFile:
    type: object
    properties:
      path:
        type: string
        minLength: 1
        description: The file, relative to the config.
      sheet:
        anyOf:
        - type: string
        - type: integer
        description: The layer, in a file that has several.
      name:
        anyOf:
        - type: string
        - type: integer
        description: Its name in the legend. By default, the layer's or the file's.
      crs:
        type: string
        description: The file's CRS, where it names none or a wrong one.
    required:
    - path
    title: BackgroundFile
    additionalProperties: false
  Washington:
    type: object
    properties:
      folder:
        type: string
        description: A folder that holds the two `.rda` files. By default they are downloaded.
    title: Washington
    additionalProperties: false
  Synthetic:
    type: object
    properties:
      size:
        type: integer
        maximum: 2000000
        minimum: 50
        default: 6989
        description: The number of barriers.
      seed:
        type: integer
        minimum: 0
        default: 2014
        description: The same seed gives the same inventory.
      lines:
        type: boolean
        default: false
        description: Whether to write river lines and points, in place of links and habitat.
      alternatives:
        type: boolean
        default: true
        description: Whether dams also offer fishways, beside their own project.
    title: Synthetic
    additionalProperties: false
  StreamNames:
    type: object
    properties:
      barriers:
        type: string
        description: In the barrier table.
      reaches:
        type: string
        description: In the reaches table.
    title: StreamNames
    additionalProperties: false
  ReachRule:
    type: object
    properties:
      name:
        anyOf:
        - type: string
        - type: integer
        - type: number
      when:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
      set:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - $ref: '#/$defs/Calculation'
        description: The columns to fill, and their values.
      override:
        type: boolean
        default: false
      drop:
        type: boolean
        default: false
    title: ReachRule
    additionalProperties: false
  Rivers:
    type: object
    properties:
      topology:
        enum:
        - links
        - nodes
        - geometry
        type: string
        description: By default [the first](rivers.md#topology) that the reaches and outlets allow.
      main_path:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
        minProperties: 1
        description: '[Conditions](preparing.md#conditions) on the reaches that fish take at a fork, as
          in `{RANK: Primary}`. By default they take the shortest way to an outlet.'
      lengths:
        enum:
        - table
        - lines
        type: string
        default: table
        description: Whether a reach with a line and a `length` has the length in the table, or its
          line's.
      place_by:
        enum:
        - position
        - coordinates
        - geometry
        type: string
        default: position
        description: 'What places a barrier that has several of: `reach_id` with `position`, `longitude`
          with `latitude`, and a geometry. Where it lacks that one, they are tried in this order.'
      join_tolerance:
        type: number
        maximum: 1000
        minimum: 0
        default: 1
        description: Metres by which a line's end may miss the line that it joins.
      snap_tolerance:
        type: number
        minimum: 0
        default: 100
        description: Metres that a barrier or an outlet may move to reach a line.
      inland_outlets:
        enum:
        - keep
        - drop
        type: string
        default: keep
        description: Whether rivers whose outlet seems to lie inland are kept or left out.
      endorheic:
        enum:
        - keep
        - drop
        type: string
        default: drop
        description: Whether rivers that HydroRIVERS marks as endorheic are kept or left out.
      drop_outlets:
        type: array
        items:
          anyOf:
          - type: string
          - type: integer
        description: Outlets whose rivers are left out, by the id of their last reach.
      stream_names:
        $ref: '#/$defs/StreamNames'
        description: The columns that name the stream, if they are not found by themselves.
      large_river:
        type: integer
        minimum: 1
        default: 5
        description: The stream order from which a culvert is flagged for review.
      habitat:
        enum:
        - length
        - area
        type: string
        default: length
        description: How reaches with no `habitat` of their own are measured.
      rules:
        type: array
        items:
          $ref: '#/$defs/ReachRule'
        description: Ordered [rules](rivers.md#rules-on-reaches) that fill columns or drop reaches.
      suitability:
        type: object
        additionalProperties:
          type: object
          additionalProperties:
            type: array
            items:
              type: array
              items:
                type: number
              minItems: 2
              maxItems: 2
            minItems: 1
        description: For each target and column, a curve of points `[value, quality]`.
      limits:
        type: object
        additionalProperties:
          type: object
          additionalProperties:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - type: boolean
            - type: array
              items:
                anyOf:
                - type: string
                - type: integer
                - type: number
                - type: boolean
            - $ref: '#/$defs/Condition'
          minProperties: 1
        description: For each target, conditions on a reach past which it has no habitat.
    title: Rivers
    additionalProperties: false
  Rule:
    type: object
    properties:
      name:
        anyOf:
        - type: string
        - type: integer
        - type: number
      when:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
      set:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - $ref: '#/$defs/Calculation'
        description: The columns to fill, and their values.
      override:
        type: boolean
        default: false
      drop:
        type: boolean
        default: false
      project:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - $ref: '#/$defs/Calculation'
    title: Rule
    additionalProperties: false
  Species:
    type: object
    properties:
      column:
        type: string
        description: The column, whose names are split at commas, semicolons, bars and slashes.
      names:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: array
            items:
              type: string
        description: "Each target's names in it, as in `{trout: [Resident Trout, Bull Trout]}`. By default,
          the target's own."
      blank:
        enum:
        - all
        - none
        type: string
        description: The targets for which a blank cell stands. By default it is an error.
    required:
    - column
    title: Species
    additionalProperties: false
  ForceSettings:
    type: object
    properties:
      in:
        anyOf:
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
        - type: string
          minLength: 1
        description: Barriers that get one of their projects in every plan.
      out:
        anyOf:
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
        - type: string
          minLength: 1
        description: Barriers that get none.
      projects:
        anyOf:
        - type: object
          additionalProperties:
            anyOf:
            - type: string
            - type: integer
        - type: string
          minLength: 1
        description: 'Barriers that get one named project, as in `{D1: fishway}`.'
      funded:
        anyOf:
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
        - type: object
          additionalProperties:
            anyOf:
            - type: string
            - type: integer
        - type: string
          minLength: 1
        description: 'Barriers whose project others pay for, and which count as fixed today. Where one
          has several projects, write `{D1: fishway}`.'
    title: ForceSettings
    additionalProperties: false
  Scope:
    type: object
    properties:
      where:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
        description: "Its barriers, by [conditions](preparing.md#conditions) such as `{region: [Humboldt,
          Trinity]}`. By default all, or an OptiPass file's focus."
      below:
        enum:
        - fixed
        - adjustable
        - ignored
        type: string
        default: fixed
        description: Barriers downstream of it are `fixed` (they count, but get no project),
          `adjustable` or `ignored` (all fish pass).
      above:
        enum:
        - uncounted
        - fixed
        - ignored
        type: string
        default: uncounted
        description: Barriers upstream of it are `uncounted` (their habitat does not count), `fixed`
          (it counts, and they get no project) or `ignored` (it counts, and all fish pass). One that
          is also downstream of it takes its passability and projects from `below`.
    title: Scope
    additionalProperties: false
  InventorySettings:
    type: object
    properties:
      barriers:
        anyOf:
        - type: string
          minLength: 1
        - $ref: '#/$defs/File'
        - type: array
          items:
            anyOf:
            - type: string
              minLength: 1
            - $ref: '#/$defs/File'
          minItems: 1
        description: The barrier file, or a list of them. Paths are relative to the config. In place
          of a path, give `path` with that file's own reading settings.
      projects:
        anyOf:
        - type: string
          minLength: 1
        - $ref: '#/$defs/File'
        - type: array
          items:
            anyOf:
            - type: string
              minLength: 1
            - $ref: '#/$defs/File'
          minItems: 1
        description: The projects file, for several options at a barrier. Given like `barriers`.
      join:
        anyOf:
        - type: string
          minLength: 1
        - $ref: '#/$defs/File'
        - type: array
          items:
            anyOf:
            - type: string
              minLength: 1
            - $ref: '#/$defs/File'
          minItems: 1
        description: Tables, such as a cost sheet, whose columns fill the barriers' blanks. Given
          like `barriers`. Rows are matched by `barrier_id`, or by the columns that a file's `on`
          names.
      corrections:
        anyOf:
        - type: string
          minLength: 1
        - $ref: '#/$defs/File'
        - type: array
          items:
            anyOf:
            - type: string
              minLength: 1
            - $ref: '#/$defs/File'
          minItems: 1
        description: A table of `barrier_id, column, value, reason` that overrides single cells.
          Given like `barriers`.
      reaches:
        anyOf:
        - type: string
          minLength: 1
        - $ref: '#/$defs/File'
        - type: array
          items:
            anyOf:
            - type: string
              minLength: 1
            - $ref: '#/$defs/File'
          minItems: 1
        description: '[River reaches](rivers.md), from which barriers get their links and habitat.'
      reach_attributes:
        anyOf:
        - type: string
          minLength: 1
        - $ref: '#/$defs/File'
        - type: array
          items:
            anyOf:
            - type: string
              minLength: 1
            - $ref: '#/$defs/File'
          minItems: 1
        description: Tables that add columns to the reaches, matched by `reach_id`.
      outlets:
        anyOf:
        - type: string
          minLength: 1
        - $ref: '#/$defs/File'
        - $ref: '#/$defs/OutletPoint'
        - type: array
          items:
            anyOf:
            - type: string
              minLength: 1
            - $ref: '#/$defs/File'
            - $ref: '#/$defs/OutletPoint'
          minItems: 1
        description: 'Where the rivers meet the sea: a file of points, given like `barriers`, or `{longitude:
          -69.1, latitude: 44.7}`, or a list of these.'
      washington:
        $ref: '#/$defs/Washington'
        description: In place of barrier files, the Washington example, built from its source files.
      synthetic:
        $ref: '#/$defs/Synthetic'
        description: In place of files, a synthetic inventory with the figures of the paper's Maine.
      columns:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
        description: "Your column names, under fpbrp's, as in `{barrier_id: site_id, habitat: length_km}`.
          With `header_row: none`, their positions from 1. `date` names the column for `repeats: latest`."
      values:
        type: object
        additionalProperties:
          type: object
          additionalProperties:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - type: 'null'
        description: "For each of fpbrp's columns, what your words stand for, as in `{passability: {Total:
          0, Partial: 0.5}}`. `\"\"` is a blank cell."
      preset:
        enum:
        - bcfishpass
        - naacc
        - pad
        - pscis
        - sarp
        - wdfw
        type: string
        description: An agency's column names and codes.
      missing:
        type: array
        items:
          anyOf:
          - type: string
          - type: integer
          - type: number
        description: Codes that mean blank in a numeric column, as in `[-1, NA, Unknown]`.
      units:
        type: object
        additionalProperties:
          type: string
        description: "The units of a file's columns, as in `{habitat: mi, cost: thousands, passability:
          percent}`."
      decimal:
        enum:
        - .
        - ','
        type: string
        description: The decimal mark. By default, the one that the file's other numbers show.
      dates:
        enum:
        - day_first
        - month_first
        type: string
        description: How to read a date such as `03/04/2021`. By default, as the column's others
          show.
      encoding:
        type: string
        description: The code page of text that has no byte-order mark, such as `cp1251`. By default
          UTF-8, or Windows-1252 with a warning.
      sheet:
        anyOf:
        - type: string
        - type: integer
        description: The worksheet or GIS layer. By default, the only one with known columns.
      header_row:
        anyOf:
        - type: integer
          minimum: 1
        - const: none
          type: string
        description: The row that holds the column names, or `none`. By default it is found.
      format:
        enum:
        - table
        - optipass
        type: string
        description: By default a file is `optipass` if its first column is `BARID`.
      crs:
        type: string
        description: A file's CRS, such as `EPSG:32198`, where it names none or a wrong one.
      numbered:
        type: boolean
        default: false
        description: Whether barriers with no id column are numbered from 1, in the file's order.
      rivers:
        $ref: '#/$defs/Rivers'
        description: How the network is built from reaches.
      rules:
        type: array
        items:
          $ref: '#/$defs/Rule'
        description: Ordered [rules](preparing.md#rules) that fill blanks, replace values, add
          projects and drop rows, by the barriers' attributes.
      species:
        $ref: '#/$defs/Species'
        description: A column that lists species. Habitat counts for a target only where it is
          listed.
      habitat_is:
        enum:
        - net
        - cumulative
        type: string
        default: net
        description: If `cumulative`, the habitat of the next barriers up is taken off, to make it
          net.
      unknown_links:
        enum:
        - refuse
        - mouth
        - blocked
        type: string
        default: refuse
        description: What to do with a `downstream_id` that no barrier has.
      repeats:
        enum:
        - refuse
        - merge
        - least_passable
        - latest
        type: string
        default: refuse
        description: What to do with differing rows under one id. `merge` keeps one if they agree in
          all that the model uses. `least_passable` also lets them differ in passability. `latest`
          keeps the rows of the latest date, and merges those.
      force:
        $ref: '#/$defs/ForceSettings'
        description: Lists that override the `force` column. In place of any list, give a file with
          `barrier_id`, and with `project_id` where projects are named.
      scope:
        $ref: '#/$defs/Scope'
        description: The study area. Only its habitat counts, unless `above` says otherwise.
    title: InventorySettings
    additionalProperties: false
  SheetSettings:
    type: object
    properties:
      budgets:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - $ref: '#/$defs/Range'
          minItems: 1
        description: Those whose plans get sheets. Each is added to the study's.
      columns:
        type: array
        items:
          anyOf:
          - type: string
          - type: integer
        maxItems: 12
        description: Up to 12 of your own columns of the barriers or projects, to print.
      owner:
        anyOf:
        - type: string
        - type: integer
        description: The barriers' column that names the owner. By default, the first with `owner`
          in its name.
    required:
    - budgets
    title: SheetSettings
    additionalProperties: false
  EffectSettings:
    type: object
    properties:
      column:
        type: string
        minLength: 1
      blank:
        type: number
      unit:
        type: string
        minLength: 1
    required:
    - column
    title: EffectSettings
    additionalProperties: false
  Units:
    type: object
    properties:
      habitat:
        type: string
        description: A label such as `km`. Files that declare a unit of habitat are converted to it.
      cost:
        type: string
        description: A label for `cost` and the budgets, such as `USD`.
    title: Units
    additionalProperties: false
  Solving:
    type: object
    properties:
      method:
        enum:
        - auto
        - milp
        - paper
        - dp
        - greedy
        - rank
        type: string
        default: auto
        description: The method, as described in [the model and its solvers](model.md).
      gap:
        type: number
        maximum: 1
        minimum: 0
        default: 1.0e-06
        description: A plan is `optimal` once no plan can be better by more than this share.
      time_limit:
        type: number
        exclusiveMinimum: 0
        default: 600
        description: Seconds for each budget, after which the best plan so far is reported.
      confirm:
        type: boolean
        default: true
        description: Whether HiGHS [confirms](model.md#confirmation-by-highs) each plan of the
          summary. `fpbrp.ask` does so only if this is given.
      budgets_per_job:
        type: integer
        minimum: 1
        description: How many budgets share a job. By default 50 for `auto` and `rank`, whose solves
          are shorter than a job's start, and 1 for the others and under limits. It changes no plan.
    title: Solving
    additionalProperties: false
  FundSettings:
    type: object
    properties:
      amount:
        anyOf:
        - type: string
        - type: integer
        - type: number
      where:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
      pays_at_most:
        anyOf:
        - type: string
        - type: integer
        - type: number
        default: 1
    required:
    - amount
    title: FundSettings
    additionalProperties: false
  IndexSettings:
    type: object
    properties:
      names:
        type: array
        items:
          enum:
          - iic
          - bci
          - c
          type: string
        minItems: 1
        description: The indices to add.
      passable:
        type: number
        maximum: 1
        exclusiveMinimum: 0
        default: 1
        description: 'For `iic` and `bci`: the least passability at which a barrier counts as open.'
      d0_km:
        type: number
        maximum: 1000000000000.0
        minimum: 1.0e-06
        default: 20
        description: 'For `c`: the distance at which habitat counts half.'
      length:
        type: string
        minLength: 1
        description: 'For `c`, in place of reaches: the column of the barriers that has the length in
          km of the segment above each.'
      habitat_type:
        anyOf:
        - type: string
          minLength: 1
        - const: false
          type: boolean
        description: "For `c`: the column of the barriers that has the type of the segment above each,
          or `false` for one type. By default, the reaches' stream order, or with `length` one type."
      natural:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
        description: 'For `c`: the [conditions](preparing.md#conditions) that natural barriers meet. By
          default, `type` says natural, waterfall, falls, cascade or non-structural.'
    required:
    - names
    title: IndexSettings
    additionalProperties: false
  Tiles:
    type: object
    properties:
      url:
        type: string
        description: The address of a tile, with `{z}`, `{x}` and `{y}` in it.
      attribution:
        type: string
        minLength: 1
        description: The credit that the source asks for, as plain text.
      max_zoom:
        type: integer
        maximum: 24
        minimum: 0
        default: 19
        description: The source's highest `{z}`.
    required:
    - url
    - attribution
    title: Tiles
    additionalProperties: false
  ReportSettings:
    type: object
    properties:
      background:
        anyOf:
        - type: string
          minLength: 1
        - $ref: '#/$defs/BackgroundFile'
        - type: array
          items:
            anyOf:
            - type: string
              minLength: 1
            - $ref: '#/$defs/BackgroundFile'
          maxItems: 6
        description: '[Your own GIS layers](report.md#your-own-layers), such as watersheds or roads, to
          draw behind the map: a path, or `{path, sheet, name, crs}`, or a list of up to 6.'
      coast:
        type: boolean
        default: true
        description: Whether the map draws [coasts, lakes and
          borders](report.md#coasts-lakes-and-borders).
      tiles:
        anyOf:
        - $ref: '#/$defs/Tiles'
        - type: boolean
        default: true
        description: The source behind the map's [online switch](report.md#online-tiles), as `{url,
          attribution, max_zoom}`. `true` is OpenStreetMap, and `false` removes the switch.
    title: ReportSettings
    additionalProperties: false
  FrontierSettings:
    type: object
    properties:
      budgets:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - $ref: '#/$defs/Range'
          minItems: 1
        description: By default, the study's.
      criteria:
        type: object
        additionalProperties:
          enum:
          - max
          - min
          type: string
        minProperties: 2
        maxProperties: 3
        description: 'Two or three of the targets, the effects and `cost`, as in `{salmon: max, power:
          min}`.'
      points:
        anyOf:
        - type: integer
          maximum: 500
          minimum: 2
        - const: all
          type: string
        default: 20
        description: The most plans for each budget. With two criteria, `all` gives up to 500.
    required:
    - criteria
    title: FrontierSettings
    additionalProperties: false
  Score:
    type: object
    properties:
      column:
        type: string
        minLength: 1
        description: The column of the barriers or projects that holds the score.
      highest_first:
        type: boolean
        default: true
        description: '`false` where the lowest comes first, as with a rank.'
    required:
    - column
    title: Score
    additionalProperties: false
  Valuation:
    type: object
    properties:
      per_habitat:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
        minProperties: 1
        description: 'By target, the yearly value of each unit of accessible habitat, in the unit of cost,
          as in `{salmon: 40k}`; and the same for an effect. A harm has a negative value.'
      years:
        type: integer
        maximum: 1000
        minimum: 1
        description: For how many years the benefit counts.
      discount:
        anyOf:
        - type: string
        - type: integer
        - type: number
        description: The yearly discount rate, as in `3%`.
    required:
    - per_habitat
    - years
    - discount
    title: Valuation
    additionalProperties: false
  ScheduleSettings:
    type: object
    properties:
      years:
        type: integer
        maximum: 100
        minimum: 1
        description: How many. It may be left out if `per_year` is a list.
      per_year:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
          minItems: 1
          maxItems: 100
        description: 'The money that arrives each year: one amount, or a list with one for each year.'
      discount:
        anyOf:
        - type: string
        - type: integer
        - type: number
        default: 0
        description: The yearly rate at which later habitat counts for less, as in `3%`.
      carry_over:
        type: boolean
        default: true
        description: Whether money that a year does not spend is kept for later.
      inflation:
        anyOf:
        - type: string
        - type: integer
        - type: number
        default: 0
        description: The yearly rate at which costs rise from year 2, as in `4%`.
      each_year:
        type: object
        additionalProperties:
          $ref: '#/$defs/LimitSettings'
        description: Caps on each year's new projects, in the form of `limits`. A share is of the
          year's money, and a list has a level for each year.
    required:
    - per_year
    title: ScheduleSettings
    additionalProperties: false
  AlternativesSettings:
    type: object
    properties:
      budgets:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - $ref: '#/$defs/Range'
          minItems: 1
        description: The budgets at which to find them.
      count:
        type: integer
        maximum: 100
        minimum: 1
        default: 3
        description: How many.
      differ_by:
        type: integer
        minimum: 1
        default: 1
        description: The number of projects of each better plan that an alternative must lack.
    required:
    - budgets
    title: AlternativesSettings
    additionalProperties: false
  LongestOpenSettings:
    type: object
    properties:
      budgets:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - $ref: '#/$defs/Range'
          minItems: 1
        description: The budgets at which to find it.
      passable:
        type: number
        maximum: 1
        exclusiveMinimum: 0
        default: 1
        description: The least passability at which a barrier counts as open.
    required:
    - budgets
    title: LongestOpenSettings
    additionalProperties: false
  DrawRange:
    type: object
    properties:
      where:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
      passability_shift:
        type: array
        items:
          type: number
          maximum: 1
          minimum: -1
        minItems: 2
        maxItems: 2
      post_passability_shift:
        type: array
        items:
          type: number
          maximum: 1
          minimum: -1
        minItems: 2
        maxItems: 2
      cost_factor:
        type: array
        items:
          type: number
          minimum: 0
        minItems: 2
        maxItems: 2
      habitat_factor:
        type: array
        items:
          type: number
          minimum: 0
        minItems: 2
        maxItems: 2
      shared:
        type: boolean
        default: false
    title: DrawRange
    additionalProperties: false
  UncertaintySettings:
    type: object
    properties:
      draws:
        type: integer
        maximum: 100000
        minimum: 1
        default: 100
        description: How many.
      seed:
        type: integer
        minimum: 0
        default: 0
        description: The same seed gives the same draws.
      ranges:
        type: array
        items:
          $ref: '#/$defs/DrawRange'
        minItems: 1
        description: 'A list, each with an optional `where` and `[low, high]` for any of `passability_shift`,
          `post_passability_shift`, `cost_factor` and `habitat_factor`. With `shared: true`, one draw
          serves all that the range matches.'
      fit_budget:
        anyOf:
        - type: string
        - type: integer
        - type: number
        description: Also finds, for each budget, a plan that fits it in this share of draws, as in
          `90%`.
    required:
    - ranges
    title: UncertaintySettings
    additionalProperties: false
  SurveySettings:
    type: object
    properties:
      where:
        type: object
        additionalProperties:
          anyOf:
          - type: string
          - type: integer
          - type: number
          - type: boolean
          - type: array
            items:
              anyOf:
              - type: string
              - type: integer
              - type: number
              - type: boolean
          - $ref: '#/$defs/Condition'
        description: The barriers that could be surveyed. `{}` is all of them.
      could_be:
        type: array
        items:
          type: number
          maximum: 1
          minimum: 0
        maxItems: 100
        description: The passabilities that a survey could find, all equally likely. Repeat a
          likelier one.
      budgets:
        anyOf:
        - type: string
        - type: integer
        - type: number
        - $ref: '#/$defs/Range'
        - type: array
          items:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - $ref: '#/$defs/Range'
          minItems: 1
        description: By default, the study's.
      targets:
        type: array
        items:
          anyOf:
          - type: string
          - type: integer
        minItems: 1
        description: Those whose passability is unknown. By default, all.
    required:
    - where
    - could_be
    title: SurveySettings
    additionalProperties: false
