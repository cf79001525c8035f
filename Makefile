PYTHON ?= python3
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check --editable

.PHONY: run test quick lint bench against-pypsa

run: .venv/run.stamp
	$(BIN)/nedpf dashboard

# The tests start many interpreters, which should share their compiled imports and kernels.
unexport PYTHONDONTWRITEBYTECODE
test quick: export OPENBLAS_NUM_THREADS = 1
test: .venv/test.stamp
	$(BIN)/python -m nedpf.studies.precompile
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

# Every layer but the dashboard, less the slow comparisons with oracles and the generated inputs.
QUICK := $(addprefix tests/, charts cli document grid io model program reports verify test_cli.py \
  search/test_paper*.py \
  $(addprefix dispatch/test_, lost_load.py not_kept.py solve.py) \
  $(addprefix horizon/test_, examples.py independent.py ramps.py totals.py) \
  $(addprefix studies/test_, checking.py edits.py studies.py study.py unit_values.py))

quick: .venv/test.stamp
	$(BIN)/python -m nedpf.studies.precompile
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal -m "not hypothesis" $(QUICK)

lint: .venv/test.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The peers hold pandas back, so they get an environment of their own.
bench: .venv-bench/stamp
	.venv-bench/bin/python -m benchmarks $(ONLY)

.venv-bench/stamp: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python $(INSTALL) ".[test,bench]"
	touch $@

# The benchmarks' environment may hold an older PyPSA.
against-pypsa: .venv-pypsa/stamp
	.venv-pypsa/bin/pytest benchmarks/test_against_pypsa.py --show-capture stdout

.venv-pypsa/stamp: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv-pypsa
	.venv-pypsa/bin/python $(INSTALL) . pytest "pypsa>=1.4"
	touch $@

EXTRAS_test := [test]

.PRECIOUS: .venv/%.stamp
.venv/%.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python $(INSTALL) ".$(EXTRAS_$*)"
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv
