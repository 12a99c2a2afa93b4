PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin

.PHONY: demo test test-papers test-slow test-lowest lint site docs pins

demo: .venv/.installed
	$(BIN)/snakemake --cores $(CORES)
	@echo "Open results/demo/report.html"

# Each test process has a core, and more threads would only compete.
test test-papers: export OMP_NUM_THREADS = 1
test test-papers: export OPENBLAS_NUM_THREADS = 1

test: .venv/.installed
	$(BIN)/pytest --numprocesses $(CORES) --dist loadfile

test-papers: .venv/.installed
	$(BIN)/pytest -m papers --numprocesses $(CORES)

test-slow: .venv/.installed
	$(BIN)/pytest -m slow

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
