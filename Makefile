# `make help` lists the targets. Each sets up what it needs in .venv, through scripts/run.py.

PYTHON ?= python3
RUN := @$(PYTHON) scripts/run.py

# Only what is typed on the command line counts: REGION and CONFIG are common in the environment.
typed = $(if $(filter command line,$(origin $1)),$($1))
flag = $(if $(call typed,$1),$2 "$($1)")
STUDY = "$(country)" $(call flag,LAYERS,--layers) $(call flag,CONFIG,--config)
country = $(or $(COUNTRY),$(error Name the country, as in: make $@ COUNTRY=NG))
code = $(shell echo "$(country)" | tr a-z A-Z)
buildings = $(if $(filter-out no false 0,$(call typed,BUILDINGS)),--buildings)

.DEFAULT_GOAL := help
.PHONY: help screen app view layers check test lint bench docs pin

help: ## List these targets
	@sed -n 's/^\([a-z]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "make %-7s %s\n", $$1, $$2 }'

screen: ## Screen a country: COUNTRY=NG [LAYERS=dir] [REGION=Kano] [CONFIG=file] [OUT=dir]
	$(RUN) screen $(STUDY) $(call flag,REGION,--region) $(call flag,OUT,--out)

app: ## Do a whole study in a browser: [FOLDER=dir]
	$(RUN) app $(if $(call typed,FOLDER),"$(FOLDER)")

view: ## Explore the result in a browser: COUNTRY=NG [OUT=dir]
	$(RUN) view "$(or $(call typed,OUT),outputs/$(code))/$(code).gpkg"

layers: ## Download public layers into layers/COUNTRY: COUNTRY=NG [REGION=Kano BUILDINGS=yes]
	$(RUN) layers $(STUDY) $(call flag,REGION,--region) $(buildings)

check: ## Say how the layers will be read: COUNTRY=NG [LAYERS=dir] [CONFIG=file]
	$(RUN) check $(STUDY)

test: ## Run the tests
	$(RUN) test

lint: ## Check style, types and the direction of imports
	$(RUN) dev ruff check .
	$(RUN) dev ruff format --check .
	$(RUN) dev mypy
	@.venv/bin/lint-imports

bench: ## Measure speed and accuracy: [ONLY=name]
	$(RUN) dev benchmarks $(ONLY)

docs: ## Generate the settings and column references
	$(RUN) dev lastpole.settings.reference docs/settings.md
	$(RUN) dev lastpole.publish.reference docs/columns.md

pin: ## Record the versions in .venv as the pinned ones
	@.venv/bin/python -m pip freeze --exclude-editable > constraints.txt
