$schema: https://json-schema.org/draft/2020-12/schema
title: The configuration of macrofin
description: >-
  The top level describes config/config.yaml, any --configfile and --config. `study_file` describes
  config/studies/*.yaml and `priors` describes config/priors/*.yaml. The names of a study's
  parameters, switches, sampler options, series and settings are checked against its definition.

type: object
additionalProperties: false
properties:
  outdir: {type: string, minLength: 1, description: The folder that a run writes into}
  seed: {type: integer, minimum: 0, description: The root of every random stream}
  data: {type: string, minLength: 1, description: "bundled, download, or a folder of provider files"}
  preset: {enum: [full, quick, smoke], description: Anything but full is marked as a draft}
  only:
    description: The studies to load; all if empty
    type: [array, string, "null"]
    items: {type: string}
  studies:
    description: Changes to the files in config/studies/ and config/priors/, by study
    type: [object, "null"]
    additionalProperties: {$ref: "#/$defs/overlay"}

$defs:
  study_file:
    type: object
    additionalProperties: false
    required: [sample, specs]
    properties:
      sample: {$ref: "#/$defs/sample", required: [start, end]}
      specs: {$ref: "#/$defs/specs"}
      sweeps: {$ref: "#/$defs/sweeps"}
      settings: {type: object}
      presets:
        type: object
        additionalProperties: false
        properties:
          quick: {$ref: "#/$defs/overlay"}
          smoke: {$ref: "#/$defs/overlay"}

  overlay:
    type: object
    additionalProperties: false
    properties:
      files:
        description: Makes a study of a model of one's own (docs/how-to/own-model.md)
        type: object
        additionalProperties: false
        required: [model]
        properties:
          model: {type: string, description: "A Python file that defines model(p), or a .mod file"}
          priors: {type: string, description: A YAML file with a line for each parameter}
          data: {type: string, description: A file with dates and a column for each observable}
          risk: {type: boolean, description: Adjust the equations of a .mod file for risk}
          values: {type: string, description: Parameters and steady-state values for a .mod file}
          define:
            description: Macro variables of a .mod file
            type: object
            additionalProperties: {type: [string, number, boolean]}
          exhibits:
            type: string
            description: A YAML file that chooses labels, units, groups of shocks and asset prices
          reading:
            description: How to read the data, as for a spec's series
            type: object
            propertyNames:
              enum: [date_column, sheet, cell_range, block, where, dates, first_year, first_date,
                     decimal_mark, header, column, frequency, aggregate, sample]
      sample: {$ref: "#/$defs/sample", description: For every spec that states none}
      priors: {$ref: "#/$defs/priors", description: For every spec that states none}
      series: {$ref: "#/$defs/series", description: For every spec that states none}
      sampler: {$ref: "#/$defs/sampler", type: object, description: For every spec that has one}
      specs: {$ref: "#/$defs/specs"}
      sweeps: {$ref: "#/$defs/sweeps"}
      settings: {type: object}

  sweeps:
    type: object
    propertyNames:
      type: string
      pattern: ^[A-Za-z0-9][A-Za-z0-9_-]{0,63}\Z
      description: a sweep's name becomes a file name, so it has up to 64 letters, digits, _ and -
    additionalProperties:
      description: A spec under each of several values of one number in a prior line; null drops it
      type: [object, "null"]
      additionalProperties: false
      properties:
        spec: {type: string}
        prior: {type: string, description: The parameter}
        vary: {type: string, description: "An argument of its line, such as mean; or fixed"}
        values: {type: array, items: {type: number}}

  specs:
    type: object
    propertyNames:
      type: string
      pattern: ^[A-Za-z0-9][A-Za-z0-9_-]{0,63}\Z
      description: a spec's name becomes a file name, so it has up to 64 letters, digits, _ and -
    additionalProperties: {$ref: "#/$defs/spec"}

  spec:
    type: object
    additionalProperties: false
    properties:
      extends: {type: string}
      model: {type: object}
      sample: {$ref: "#/$defs/sample"}
      priors: {$ref: "#/$defs/priors"}
      published: {type: string}
      on_request:
        description: Why the default run leaves this spec out. Its files remain targets
        type: [string, "null"]
      sampler: {$ref: "#/$defs/sampler"}
      series: {$ref: "#/$defs/series"}
      resources:
        description: What one chain needs. Changing it reruns nothing
        type: object
        additionalProperties: false
        properties:
          minutes: {type: number, exclusiveMinimum: 0, maximum: 1000000}
          mem_mb: {type: integer, minimum: 1}
          threads: {type: integer, minimum: 1, maximum: 1024}

  series:
    type: object
    additionalProperties:
      description: A source (file, fred or french) and how to read it, or the word absent
      properties: {file: {type: string}}

  sample:
    type: object
    additionalProperties: false
    properties:
      start: {description: "A month, 1959-01, or a quarter, 1959Q1"}
      end: {description: "A month, 2011-12; a quarter, 2011Q4; or latest"}
      exclude: {description: "Dates that count as missing, such as [2008Q4, 2020-03 to 2020-06]"}

  sampler:
    description: Further keys are options of the method; these are the ranges of the shared ones
    type: [object, "null"]
    properties:
      method: {type: string}
      chains: {type: integer, minimum: 1}
      warmup: {type: integer, minimum: 0}
      draws: {type: integer, minimum: 1}
      target_accept: {exclusiveMinimum: 0, exclusiveMaximum: 1}
      max_depth: {minimum: 1}
      particles: {minimum: 2}
      thin: {minimum: 1}
      new_block: {minimum: 0, maximum: 1}

  priors:
    type: object
    additionalProperties:
      description: One line, such as {dist, q05, q95}, {dist, mean, sd} or {fixed}
      type: object
      minProperties: 1
      properties:
        dist: {type: string}
      additionalProperties: {type: number}
