PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --disable-pip-version-check --quiet --prefer-binary
# uv installs without byte code, so Python must be allowed to keep what it compiles.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run install test lint scripts chromium kernels firefox check-newest check-install check-bounds check-wheels

# Open the dashboard. ARGS go to `lama`: make run ARGS="song.mp3 --port 8000"
run: install
	$(BIN)/lama $(ARGS)

install: .venv/.compiled

test: .venv/.installed-test
	$(MAKE) --no-print-directory --jobs 3 lint scripts chromium kernels
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typed
	ln -sfn ../../app build/typed/lama_app
	ln -sfn ../../assets build/typed/lama_assets
	ln -sfn ../../sample_data build/typed/lama_samples
	$(BIN)/mypy -p lama -p lama_app -p lama_samples
	PYTHONPATH=build/typed $(BIN)/lint-imports

# ESLint and the unit tests of the page's JavaScript, on the Node that comes with the test tools.
scripts: node_modules/.installed
	$(BIN)/node node_modules/eslint/bin/eslint.js .
	$(BIN)/node --test --test-reporter dot "tests/assets/**/*.test.js"

chromium: .venv/.installed-test
	.ci/chromium $(BIN)/python

firefox:
	.ci/firefox

# Compiled once here, or each test worker and server would compile them side by side.
kernels: .venv/.installed-test
	$(BIN)/python -m lama.warmup

# These three make environments of their own and download every dependency, so they take minutes.
check-newest: chromium firefox
	.ci/check-newest $(BIN) $(ARGS)

check-install:
	PYTHON=$(PYTHON) .ci/check-install

check-bounds: chromium
	.ci/check-bounds $(BIN) $(ARGS)

check-wheels: .venv/.installed-test
	.ci/check-wheels $(BIN)/uv

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "LAMA Explorer needs Python 3.11 or later; try: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.installed: pyproject.toml | $(BIN)/python
	@echo "Installing into .venv; the first time takes a few minutes."
	$(PIP) -e .
	touch $@

# So that the first search starts at once. With nothing new to compile this takes a few seconds.
.venv/.compiled: .venv/.installed $(shell find lama/engine lama/baselines -name '*.py')
	@echo "Compiling the search for this machine."
	$(BIN)/python -m compileall -q lama app
	$(BIN)/python -m lama.warmup
	touch $@

# uv is minutes faster than pip, but knows nothing of an index that pip is set up to use.
.venv/.installed-test: pyproject.toml | $(BIN)/python
	@echo "Installing the project and its test tools into .venv."
	$(PIP) uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python -e ".[test]" || $(PIP) -e ".[test]"
	touch $@ .venv/.installed

node_modules/.installed: package.json | .venv/.installed-test
	$(BIN)/npm install --no-package-lock --ignore-scripts --no-audit --no-fund --loglevel error
	touch $@
