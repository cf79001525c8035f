PYTHON ?= python3
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check --editable

.PHONY: run test lint bench against-pypsa

run: .venv/run.stamp
	$(BIN)/nedpf dashboard

# The tests start many interpreters, which should share their compiled imports and kernels.
unexport PYTHONDONTWRITEBYTECODE
test: export OPENBLAS_NUM_THREADS = 1
test: .venv/test.stamp
	$(BIN)/python -m nedpf.studies.precompile
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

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
	.venv-pypsa/bin/pytest benchmarks/test_against_pypsa.py --numprocesses auto --show-capture no

.venv-pypsa/stamp: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv-pypsa
	.venv-pypsa/bin/python $(INSTALL) . pytest pytest-xdist "pypsa>=1.4"
	touch $@

EXTRAS_test := [test]

.PRECIOUS: .venv/%.stamp
.venv/%.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python $(INSTALL) ".$(EXTRAS_$*)"
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv
