# pflacco installs on Python 3.11 only, so that one is preferred. Override with PYTHON=...
PYTHON ?= $(shell for p in python3.11 python3; do $$p -c '' 2>/dev/null && echo $$p && break; done)
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: run test lint lab bench figures

run: $(VENV)/.base
	$(BIN)/python -m ela.compare --dim 30 $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m pytest -n 2 $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(VENV)/.notebook
	$(BIN)/jupyter lab notebooks

bench: $(VENV)/.base .venv-orivex/.ready
	$(BIN)/python benchmarks/features.py --orivex .venv-orivex/bin/python
	$(BIN)/python benchmarks/uav_cost.py
	$(BIN)/python benchmarks/whole_runs.py

figures: $(VENV)/.base
	$(BIN)/python figures/build.py

$(VENV)/.base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[pflacco]"
	touch $@

$(VENV)/.dev $(VENV)/.notebook: $(VENV)/.%: $(VENV)/.base
	$(BIN)/python -m pip install --quiet --editable ".[pflacco,$*]"
	touch $@

# orivex needs a newer NumPy than pflacco allows.
.venv-orivex/.ready:
	$(PYTHON) -m venv .venv-orivex
	.venv-orivex/bin/python -m pip install --quiet orivex==0.1.0
	touch $@
