# For conda users:  conda env create -f environment.yml && conda activate macrofin
# The packages come from pyproject.toml, at the versions in constraints.txt.
name: macrofin
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
