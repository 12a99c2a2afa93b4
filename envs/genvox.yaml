# Conda supplies only Python and pip, so that its recipes' own limits cannot conflict with ours.
# A test keeps the list in step with pyproject.toml.
name: genvox
channels: [conda-forge, nodefaults]
dependencies:
  - python >=3.11,<3.14 # for later versions, pip would have to compile some dependencies
  - pip
  - pip:
      - bgen>=1.9
      - isal>=1.6
      - jinja2>=3.1
      - jsonschema>=4.18
      - matplotlib>=3.9
      - nibabel>=5.2
      - nilearn>=0.12
      - numba>=0.64
      - numpy>=2.4.5
      - pandas>=3.0
      - pgenlib>=0.91
      - pillow>=10
      - pyarrow>=16.1
      - pygments>=2.15
      - pysam>=0.22
      - python-calamine>=0.3
      - pyyaml>=6.0.3
      - rdata>=0.11.2
      - rich>=13
      - scikit-allel>=1.3.13
      - scikit-learn>=1.6
      - scipy>=1.15
      - snakemake>=9.27
      - snakemake-executor-plugin-slurm>=2.7.1
      - threadpoolctl>=3.5
      - xlrd>=2.0
      - zstandard>=0.22
