# Every target sets up what it needs in .venv. `make help` lists them.

PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

# Only what is typed on the command line counts: REGION and CONFIG are common in the environment.
flag = $(if $(and $(filter command line,$(origin $1)),$($1)),$2 "$($1)")
STUDY = $(call flag,LAYERS,--layers) $(call flag,CONFIG,--config)
country = $(or $(COUNTRY),$(error Name the country, as in: make $@ COUNTRY=NG))

.DEFAULT_GOAL := help
.PHONY: help screen layers check test lint bench docs pin

help: ## List these targets
	@sed -n 's/^\([a-z]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "make %-7s %s\n", $$1, $$2 }'

screen: .venv/current ## Screen a country: COUNTRY=NG [LAYERS=dir] [REGION=Kano] [CONFIG=file] [OUT=dir]
	@$(BIN)/lastpole screen "$(country)" $(STUDY) $(call flag,REGION,--region) $(call flag,OUT,--out)

layers: .venv/current ## Download public layers into layers/COUNTRY: COUNTRY=NG
	@$(BIN)/lastpole layers "$(country)" $(STUDY)

check: .venv/current ## Say how the layers will be read: COUNTRY=NG [LAYERS=dir] [CONFIG=file]
	@$(BIN)/lastpole check "$(country)" $(STUDY)

test: .venv/installed-dev .venv/current ## Run the tests
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-dev ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev .venv/current ## Measure speed and accuracy: [ONLY=name]
	$(BIN)/python -m benchmarks $(ONLY)

docs: .venv/current ## Generate the settings and column references
	$(BIN)/python -m lastpole.settings.reference docs/settings.md
	$(BIN)/python -m lastpole.publish.reference docs/columns.md

pin: .venv/installed-dev ## Record the versions in .venv as the pinned ones
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("lastpole needs Python 3.11 or later: add PYTHON=python3.11 to the make command")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing lastpole into .venv. This takes a few minutes, once."
	@$(PIP) --editable ".[dask]"
	@touch $@

.venv/installed-dev: .venv/installed
	@echo "Installing the test tools into .venv."
	@$(PIP) --editable ".[dev]"
	@touch $@

# Numba would keep compiled code that holds an old formula from another file.
.venv/current: .venv/installed $(shell find pipeline -name '*.py')
	@find pipeline -name '*.nb[ic]' -delete
	@$(BIN)/python -m compileall -q pipeline
	@touch $@
