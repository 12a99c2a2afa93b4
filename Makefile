PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin

.PHONY: demo test test-data test-papers test-slow test-lowest lint site docs pins

demo: .venv/.installed
	$(BIN)/snakemake --cores $(CORES)
	@echo "Open results/demo/report.html"

# Each test process has a core, and more threads would only compete.
test test-data test-papers test-lowest: export OMP_NUM_THREADS = 1
test test-data test-papers test-lowest: export OPENBLAS_NUM_THREADS = 1

test: .venv/.installed
	$(BIN)/pytest --numprocesses $(CORES) --dist loadfile

test-data: .venv/.installed
	$(BIN)/pytest -m guards_data --numprocesses $(CORES)

test-papers: .venv/.installed
	$(BIN)/pytest -m papers --numprocesses $(CORES)

test-slow: .venv/.installed
	$(BIN)/pytest -m slow

# The readers, the library and one small study, with each dependency at its stated minimum.
LOWEST := .venv/lowest
test-lowest: export NUMBA_CACHE_DIR = $(abspath $(LOWEST))/numba
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -n 's/^      - \(.*\)>=/\1==/p' envs/genvox.yaml > $(LOWEST)/versions.txt
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/versions.txt --editable ".[test]"
	$(LOWEST)/bin/pytest tests/io tests/test_docstrings.py \
		tests/imaging/test_surfaces.py tests/imaging/test_bids_recipe.py
	$(LOWEST)/bin/pytest tests/workflow/test_study.py -k "both_components or page_is_whole or own_report"

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

.venv/.installed: envs/pins.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint envs/pins.txt --editable ".[test,lint]"
	touch $@

site: .venv/.installed
	$(BIN)/pip install --quiet --constraint envs/pins.txt --editable ".[docs]"
	$(BIN)/mkdocs build --strict

docs: .venv/.installed
	$(BIN)/python -m genvox.study.columns > docs/columns.md

pins:
	$(BIN)/pip list --format freeze --exclude genvox --exclude pip --exclude setuptools > envs/pins.txt
