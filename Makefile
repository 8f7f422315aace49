PYTHON ?= python3
BIN := .venv/bin

.PHONY: run install test lint

run: install
	$(BIN)/lama

install: .venv/.installed

test: lint
	$(BIN)/pytest

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typed
	ln -sfn ../../app build/typed/lama_app
	ln -sfn ../../assets build/typed/lama_assets
	ln -sfn ../../sample_data build/typed/lama_samples
	$(BIN)/mypy -p lama -p lama_app -p lama_samples
	PYTHONPATH=build/typed $(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/.installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[test]"
	touch $@
