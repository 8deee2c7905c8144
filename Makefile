PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs proofs

demo: .venv/.demo
	$(BIN)/marketcert solve examples/heirs.csv -o .venv/heirs.json
	$(BIN)/marketcert check .venv/heirs.json

# Many tests start the command, which takes twice as long where Python may not cache its bytecode.
# Idle threads of BLAS would spin for a while, on the cores that the other tests need.
test: .venv/.test
	PYTHONDONTWRITEBYTECODE= OPENBLAS_THREAD_TIMEOUT=4 $(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A warning, such as for a broken link, is an error.
docs: .venv/.docs
	$(BIN)/sphinx-build -q -E -W --keep-going docs build/site

# Needs Coq, and no Python: see docs/theory/proofs.md.
proofs:
	bash proofs/coq/build.sh proofs/coq build

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.demo: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

.venv/.test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[test]"
	touch $@

.venv/.lint: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[test,lint]"
	touch $@

.venv/.docs: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[docs]"
	touch $@
