# A failure here warns that the newest releases break the book. The pinned build is unaffected.
# GitHub disables a schedule after 60 days without activity: enable it again on the Actions tab.
name: Monthly run without pins

on:
  schedule:
    - cron: "17 5 1 * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
      # A new lint rule is not decay, and must not stop the tests from running.
      - run: >-
          make --keep-going --old-file=lint --old-file=windows-lint book test compat-test
          REQUIREMENTS='.[dev]'
      - name: List what was installed
        if: always()
        run: .venv/bin/python -m pip freeze
