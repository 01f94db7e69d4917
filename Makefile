PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
NOTEBOOKS ?= $(wildcard chapters/*.ipynb)

# Notebook kernels and Jupyter's subcommands are found through PATH.
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: book test lint refresh

book: $(READY)  ## Run every chapter and build the site in _build/html
	$(BIN)/jupyter-book build . --all -W --keep-going -n

test: lint  ## Lint, then test the package and rerun every chapter against its stored outputs
	$(BIN)/pytest -q -n auto --dist loadscope --nbval tests $(NOTEBOOKS)

lint: $(READY)  ## Run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

refresh: $(READY)  ## Rerun the chapters and store their outputs
	$(BIN)/python tests/notebooks/refresh.py $(NOTEBOOKS)

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-deps -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation -e .
	touch $@
