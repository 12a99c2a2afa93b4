channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python >=3.11
