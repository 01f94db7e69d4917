PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
NODE_READY := chapters/_site/node_modules/.package-lock.json
NOTEBOOKS ?= $(wildcard chapters/*.ipynb)
# What pip installs. REQUIREMENTS='.[dev]' takes the newest releases in place of the pins.
REQUIREMENTS ?= --no-deps -r requirements.lock
BUILD := $(BIN)/jupyter-book build . --all -W --keep-going -n
RESTORE_SITE := rm -rf _build/html; if test -d _build/last; then mv _build/last _build/html; \
	echo "The build failed, so _build/html is left as it was." >&2; fi
CHECK_PYTHON = @$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
	echo "invsc needs Python 3.11 or newer, but $(PYTHON) gives: $$($(PYTHON) --version 2>&1)"; \
	echo "Name a newer one, as in: make $(MAKECMDGOALS) PYTHON=python3.12"; exit 1; } >&2

# A PYTHON that is named, and did not make .venv, makes it anew.
identity = $(shell $(1) -S -c 'import sys; print(sys.base_prefix, sys.version)' 2>/dev/null)
ifneq ($(origin PYTHON),file)
ifneq ($(call identity,$(PYTHON)),$(call identity,$(BIN)/python))
.PHONY: $(BIN)/python
endif
endif

# So does moving or copying the folder, since a virtual environment holds the path it was made at.
ifneq ($(wildcard $(BIN)/activate),)
ifneq ($(shell . $(BIN)/activate && test "$$VIRTUAL_ENV" -ef $(VENV) && echo here),here)
.PHONY: $(BIN)/python
endif
endif

# An environment that two folders share runs the package of the one that installed it last.
ifneq ($(shell test "$$(cat $(READY) 2>/dev/null)" -ef . && echo here),here)
.PHONY: $(READY)
endif

# In an ASCII locale, Python 3.11 cannot start if the path of an editable package has an accent.
ifneq ($(filter C POSIX,$(LC_ALL)),)
override LC_ALL := C.UTF-8
export LC_ALL
endif

# Notebook kernels and Jupyter's subcommands are found through PATH.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export PIP_DISABLE_PIP_VERSION_CHECK := 1

.PHONY: book test compat-test quick lint windows-lint refresh site-lint site-test pdf lab bench \
	lock unchanged clean help

# The last good site waits in _build/last, and comes back if the build fails or is interrupted.
book: $(READY)  ## Run every chapter and build the site in _build/html
	@if test -d _build/html && ! test -d _build/last; then mv _build/html _build/last; fi
	@rm -rf _build/html
	@trap '$(RESTORE_SITE)' EXIT; trap 'exit 1' HUP INT TERM; $(BUILD) && trap - EXIT
	@rm -rf _build/last

test: lint  ## Lint, then test the package and rerun every chapter against its stored outputs
	$(BIN)/pytest -q -n auto --dist loadscope -m "not compat" --nbval --doctest-modules invsc tests $(NOTEBOOKS)

compat-test: windows-lint  ## Run earlier releases' notebooks, the chapters from a wheel, and a small benchmark
	$(BIN)/pytest -q -n auto -m compat tests

quick: $(READY)  ## Run the tests that start no kernel, wheel or SCIP
	$(BIN)/pytest -q -n auto --dist loadscope -m "not slow" --doctest-modules invsc tests

lint: $(READY)  ## Run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

windows-lint: $(READY)  ## Run mypy as it would run on Windows
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/windows

refresh: $(READY)  ## Rerun the chapters and store their outputs (one: NOTEBOOKS=chapters/NAME.ipynb)
	$(BIN)/python tests/book/refresh.py $(NOTEBOOKS)
	$(BIN)/python tests/cli/reference_page.py
	$(BIN)/python -m tests.book.readme_picture

site-lint: $(NODE_READY)  ## Run ESLint and TypeScript on the site's scripts (needs Node)
	npm --prefix chapters/_site run --silent check

site-test: book $(NODE_READY)  ## Check the built site (needs Node, and Chromium on PATH or in CHROMIUM)
	$(BIN)/pytest -q -n auto --dist loadfile tests/site

pdf: $(READY)  ## Build _build/latex/invsc.pdf (needs XeLaTeX and latexmk)
	@command -v xelatex >/dev/null && command -v latexmk >/dev/null || \
		{ echo "make pdf needs xelatex and latexmk: see chapters/reproducing.ipynb." >&2; exit 1; }
	rm -rf _build/latex
	LATEXMKOPTS="-quiet -halt-on-error" $(BUILD) --builder pdflatex
	@! grep -aE '^(Overfull \\[hv]box \(([3-9]|[0-9]{2,})\.|Missing character|LaTeX Warning: Hyper reference)' _build/latex/invsc.log || \
		{ echo "Something runs off the page, has no glyph or links nowhere: see _build/latex/invsc.log." >&2; exit 1; }

lab: $(READY)  ## Open the chapters in JupyterLab
	$(BIN)/jupyter-lab --ServerApp.root_dir=. $(LAB_OPTIONS) chapters/index.ipynb

bench: $(READY)  ## Time the solvers beside their peers
	$(BIN)/python -m benchmarks

lock:  ## Pin pyproject.toml's dependencies again (newest: LOCK_OPTIONS=--upgrade)
	$(CHECK_PYTHON)
	$(PYTHON) -m venv _build/uv
	_build/uv/bin/python -m pip install --quiet uv
	_build/uv/bin/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--fork-strategy requires-python --no-header --no-annotate --quiet $(LOCK_OPTIONS) -o requirements.lock

unchanged:  ## Fail if git shows a changed or new file
	@changes=$$(git status --porcelain) && test -z "$$changes" || \
		{ printf 'The work tree is not clean:\n%s\n' "$$changes" >&2; exit 1; }

clean:  ## Remove what was built
	rm -rf _build

help:  ## List these commands
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-12s %s\n", $$1, $$2 }' Makefile

$(NODE_READY): chapters/_site/package-lock.json
	npm --prefix chapters/_site ci --no-audit --no-fund --ignore-scripts

$(BIN)/python:
	$(CHECK_PYTHON)
	$(PYTHON) -m venv --clear $(VENV) || { rm -rf $(VENV); exit 1; }

$(READY): requirements.lock pyproject.toml $(BIN)/python
	$(BIN)/python -m pip install --quiet $(REQUIREMENTS)
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation -e .
	pwd -P > $@
