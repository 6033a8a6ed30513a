# Every target sets up the environment that it needs. Point VENV elsewhere to share one.
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)

# An install is redone when the requirements change or the checkout moves.
STAMP := $(VENV)/installed-$(shell (cat setup.py; pwd) | cksum | cut -d' ' -f1)

.PHONY: demo test lint doc bench install-check

demo: $(STAMP)-demo
	$(BIN)/python -m sage_sparse_chebyshev._demo

test: $(STAMP)-test
	$(BIN)/python -m pytest -q
	$(BIN)/python tests/run_doctests.py

lint: $(STAMP)-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

doc: $(STAMP)-doc
	$(BIN)/python -m sphinx -q -W --keep-going -b html doc doc/_build/html

bench: $(STAMP)-bench
	$(BIN)/python -m tests.benchmarks $(ROWS)

install-check:
	PYTHON=$(PYTHON) bash tests/check_install.sh

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(STAMP)-demo: | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(STAMP)-%: | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
