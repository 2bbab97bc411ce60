# What it takes to build, check and test the package.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.12
  - numpy
  - scipy
  - tqdm
  - cvxpy-base=1.9
  - distributed
  - matplotlib-base
  - clarabel
  - scs
  - pip
  - hatchling
  - pytest
  - ruff=0.16
  - mypy=1.20
  - scipy-stubs
