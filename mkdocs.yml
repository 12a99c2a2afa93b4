site_name: genvox
site_description: Brain imaging genetics, from genotypes and scans to discoveries
use_directory_urls: false # so that the pages also open from a disk
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/

theme:
  name: material
  font: false # no request leaves the reader's machine for one
  features: [content.code.copy, navigation.footer, navigation.sections]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: google
            filters: ["!^_"]
            members_order: source
            show_bases: false
            show_if_no_docstring: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Guide:
      - tutorial.md
      - files.md
      - choosing.md
      - report.md
      - results.md
      - questions.md
      - replication.md
      - publishing.md
      - cluster.md
      - cohorts.md
      - examples.md
      - glossary.md
  - Reference:
      - Config and inputs:
          - config/README.md
          - inputs.md
          - genetics.md
          - imaging.md
          - surfaces.md
      - Analyses:
          - scan.md
          - heritability.md
          - sparse-cca.md
          - regression.md
          - structure.md
      - Outputs:
          - outputs.md
          - Columns: columns.md
      - Python:
          - python.md
          - api.md
      - Methods:
          - population.md
          - inference.md
          - sparse-cca-solvers.md
          - regression-solvers.md
  - Measurements:
      - sparse-cca-trial.md
      - benchmarks.md
      - papers.md
  - Developers:
      - CONTRIBUTING.md
      - development.md
