PYTHON ?= python3
BIN := .venv/bin
ROADS_PYTHON ?= >=3.12
UV := $(BIN)/uv
COMPILE := $(UV) pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: run test test-roads lint bench dist lock

run: .venv/run.installed  ## Start the service with the example loaded
	$(BIN)/omloop serve --demo

# Tests of the service often wait, so three at a time keep two cores busy. Of the plugins only
# xdist is needed, and pytest would spend seconds in each process on rewriting the others.
test: .venv/dev.installed  ## Run every test
	$(BIN)/python -m compileall -q app omloop solver worker
	$(BIN)/python -m solver.warm
	$(BIN)/pytest --disable-plugin-autoload -p xdist -n 3 --dist loadgroup --no-loadscope-reorder

test-roads: .venv-roads/installed  ## Test the extra `roads`, which needs Python 3.12 or later
	.venv-roads/bin/pytest tests/roads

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

.venv-roads/installed: pyproject.toml requirements-dev.lock | $(UV)
	$(UV) venv --quiet --clear --python '$(ROADS_PYTHON)' .venv-roads
	$(UV) pip install --quiet --python .venv-roads/bin/python -c requirements-dev.lock -e '.[roads]' hypothesis pytest
	touch $@

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	touch $@
