site_name: fpbrp
site_description: Choose which dams and culverts to fix so that fish gain the most habitat
use_directory_urls: false # so that site/index.html opens with no server
exclude_docs: |
  *.py
  __pycache__/

nav:
  - Home: index.md
  - Tutorials:
      - From your own files: start.md
      - From lines and points: tutorial.md
      - From a bcfishpass export: bcfishpass.md
      - Resident fish: resident.md
      - The next year: next_year.md
  - How-to:
      - Install: installing.md
      - Run a study: running.md
      - Plan live in the browser: planner.md
      - Prepare an inventory: preparing.md
      - Build a network from river lines: rivers.md
      - Make a priority list: priorities.md
      - Compare rankings: rankings.md
      - Value benefits in money: value.md
      - Ask further questions: questions.md
      - Plan with funds and effects: funds.md
      - Schedule work by year: schedule.md
      - Choose what to survey: surveys.md
      - Print project sheets: sheets.md
      - Repeat and check a study: repeating.md
      - Run on a cluster: cluster.md
      - Replace OptiPass: optipass.md
      - Contribute: contributing.md
  - Reference:
      - Input data: data.md
      - Config: config.md
      - Results: results.md
      - Further indices: indices.md
      - Result tables: tables.md
      - The report: report.md
      - Python API: api.md
      - Architecture: architecture.md
  - Method:
      - Model and solvers: model.md
      - The paper's study: paper.md
      - The method auto: auto.md
      - Benchmarks: benchmarks.md
      - The synthetic inventory: synthetic.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]

extra_css: [style.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 2
            members_order: source
            show_if_no_docstring: true
            show_root_heading: true
            show_source: false
            separate_signature: true
            show_signature_annotations: true
            merge_init_into_class: false
            filters: ["!^_"]

markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}

# One pinned file that draws equations as SVG, so it needs no fonts. Offline, they show as TeX.
extra_javascript:
  - path: https://cdnjs.cloudflare.com/ajax/libs/mathjax/3.2.2/es5/tex-svg.js
    async: true
