# `make prove` and `make test` need only Python 3.11 or later and make. Each sets up .venv when it has to.
PYTHON ?= python3
BIN := .venv/bin
PARALLEL := -n auto --maxprocesses 4 --dist worksteal

.PHONY: prove test test-slow test-oldest lint coq checker proofs clean

prove: .venv/installed
	$(BIN)/python -m certify nonconvergence

test: .venv/installed-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q $(PARALLEL)
	@echo "Skipped here: the Coq proofs and the extracted checker (make coq) and the long runs (make test-slow)."

test-slow: .venv/installed-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q $(PARALLEL) -m slow

# Each dependency at the lower bound that pyproject.toml declares. Those old versions need Python 3.11 or 3.12.
test-oldest:
	$(PYTHON) -m venv build/oldest
	build/oldest/bin/python -m pip install --quiet --editable ".[test]" \
	  $$(sed -n '/^dependencies/,/^]/s/ *"\(.*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml)
	OPENBLAS_NUM_THREADS=1 build/oldest/bin/python -m pytest -q $(PARALLEL)

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

coq: .venv/installed-test checker
	$(MAKE) -C proofs/coq
	$(BIN)/python -m pytest -q $(PARALLEL) -m "coq and not slow"

# This needs no Python.
checker:
	@for tool in coqc ocamlfind; do command -v $$tool >/dev/null || \
	  { echo "$$tool was not found: docs/mathematics/coq.md says what to install." >&2; exit 1; }; done
	$(MAKE) -C proofs/ocaml

proofs: .venv/installed
	$(BIN)/python -m certify nonconvergence -o proofs/thesis-contraction.json
	$(BIN)/python -m certify nonconvergence --route ray -o proofs/thesis-ray.json

clean:
	rm -rf .venv

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
