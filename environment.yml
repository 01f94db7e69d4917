# For conda and Binder. The pins are those of `make`: requirements.lock is the only list.
name: invsc
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
      - -e .
