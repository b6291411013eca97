PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv/lowest

.PHONY: demo test lint docs refresh-docs lowest

demo: .venv/core
	$(BIN)/gridwind demo

test: .venv/test
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: .venv/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site in build/site. Any broken link is an error.
docs: .venv/docs
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/python -m mkdocs build

# The pages that are made from the code: the commands, the project's keys, and the tutorials' output and pictures.
refresh-docs: .venv/docs
	$(BIN)/python -m manual.refresh

# The tests on the oldest versions that pyproject.toml allows, which need Python 3.11. TESTS chooses among them.
# Python shows pyproj's deprecation to no user. The page of keys is made with the newest pydantic's limits.
lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest -q -n 2 --dist loadfile -W "ignore:Conversion of an array:DeprecationWarning" \
		--deselect tests/manual/test_reference.py::test_the_pages_that_are_made_from_the_code_are_current $(TESTS)

$(LOWEST)/installed: pyproject.toml .ci/floors.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) .ci/floors.py > $(LOWEST)/floors.txt
	$(LOWEST)/bin/python -m pip install --quiet --only-binary :all: --requirement $(LOWEST)/floors.txt --editable .
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ .venv/core

.venv/test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	touch $@ .venv/core
