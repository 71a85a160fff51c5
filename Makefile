PYTHON ?= python3
BIN := .venv/bin
UV := $(BIN)/uv
COMPILE := $(UV) pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: run test lint bench dist lock

run: .venv/run.installed  ## Start the service with the example loaded
	$(BIN)/omloop serve --demo

test: .venv/dev.installed  ## Run every test
	$(BIN)/python -m solver.warm
	$(BIN)/pytest -n 2 --dist worksteal

lint: .venv/dev.installed node_modules  ## Check style, types and import directions
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

bench: .venv/dev.installed  ## Measure, and write the tables of docs/performance.md
	$(BIN)/python -m benchmarks $(ONLY)

dist: .venv/dev.installed  ## Build the wheel and the sdist
	$(BIN)/python -m build

lock: $(UV)  ## Pin the dependencies again after a change to pyproject.toml
	$(COMPILE) pyproject.toml -o requirements.lock
	$(COMPILE) pyproject.toml --all-extras -c requirements.lock -o requirements-dev.lock

$(UV):
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv

.venv/run.installed: requirements.lock
.venv/dev.installed: requirements-dev.lock
.venv/%.installed: pyproject.toml | $(UV)
	$(UV) pip install --quiet --compile-bytecode --python $(BIN)/python -r $(filter %.lock,$^) -e .
	touch $@

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	touch $@
