PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: test build
.DELETE_ON_ERROR:

test: $(VENV)/.dev build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

build: $(VENV)/.built

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

$(VENV)/.built: pyproject.toml setup.py $(wildcard hmmtag/*/*.pyx hmmtag/*/*.px[di]) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --group dev
	touch $@
