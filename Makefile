PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
# Installing compiles the kernels in place, so it is done again when one changes.
BUILT_FROM := pyproject.toml hatch_build.py $(wildcard logicfifo/kernels/*.py logicfifo/kernels/*.pxd)

.PHONY: demo test campaign test-lowest lint install-check

demo: .venv/.runtime
	$(BIN)/logicfifo check models/connection.yaml

test: .venv/.dev
	$(BIN)/python -m pytest -q -n 2

test-lowest: $(LOWEST)/.ready
	$(LOWEST)/bin/python -m pytest -q -n 2

SECONDS ?= 600
campaign: .venv/.dev
	$(BIN)/python -m tests.campaign $(SECONDS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install-check: .venv/.dev
	bash .ci/install-check $(BIN)/python

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: $(BUILT_FROM) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	$(BIN)/python -m compileall -q logicfifo
	touch $@

.venv/.dev: $(BUILT_FROM) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[dev]'
	$(BIN)/python -m compileall -q logicfifo
	touch $@ .venv/.runtime

$(LOWEST)/.ready: $(BUILT_FROM) .ci/lowest.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py pyproject.toml >$(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check \
		-c $(LOWEST)/constraints.txt -e '.[test]'
	$(LOWEST)/bin/python -m compileall -q logicfifo
	touch $@
