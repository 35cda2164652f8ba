# conda env create -f environment.yml && conda activate coursekit && coursekit lab
# The requirements come from pyproject.toml, so the two cannot disagree.
name: coursekit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --editable .
