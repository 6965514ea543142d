# Conda supplies Python; the packages are the pins of requirements.txt.
name: fpbrp
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
