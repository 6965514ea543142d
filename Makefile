PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
NODE_READY := node_modules/.ready

.PHONY: run test bench lint docs pins licences

run: $(READY)
	$(BIN)/fpbrp run

# The tests start hundreds of processes, which would each compile the package where Python keeps
# no bytecode. `make test MARKS=` runs the slow tests too.
# A file stays with one worker, so that its fixtures are made once. tests/conftest.py sets the order.
MARKS ?= not slow
WORKERS ?= auto
test: $(READY)
	$(BIN)/python -m compileall -q fpbrp
	$(BIN)/pytest -n $(WORKERS) --dist loadfile --no-loadscope-reorder -m "$(MARKS)"

bench: $(READY)
	$(BIN)/python -m tests.benchmarks $(CASES)

lint: $(READY) $(NODE_READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow/rules
	node_modules/.bin/biome ci --colors=off --error-on-warnings
	node_modules/.bin/tsc

docs: $(READY)
	$(BIN)/python docs/generate.py
	$(BIN)/mkdocs build --strict

# Run after a change to the dependencies in pyproject.toml.
pins: $(READY)
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt

# Run after a change to the pin of vl-convert-python. Needs npm.
licences: $(READY)
	$(BIN)/python -m tests.report.licences > .venv/licences.txt
	mv .venv/licences.txt fpbrp/report/templates/licences.txt

$(READY): pyproject.toml requirements-dev.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fpbrp needs Python 3.11 or later: try make PYTHON=python3.11")'
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 14) or print("Past Python 3.13 this needs a C compiler. If it fails, delete .venv and try make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q --disable-pip-version-check -c requirements-dev.txt uv
	$(BIN)/uv pip install -q --python $(BIN)/python --compile-bytecode -r requirements-dev.txt -e .
	$(BIN)/python -c 'import fpbrp.solvers.search.hull_search'  # compiles the kernels once
	touch $@

$(NODE_READY): package.json package-lock.json
	npm ci --no-audit --no-fund
	touch $@
