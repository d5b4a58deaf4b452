PYTHON ?= python3
BIN := .venv/bin

.PHONY: run demo test drills check install

run: install
	$(BIN)/riskarta serve $(ARGS)

demo: install
	RISKARTA_HOME=.demo $(BIN)/riskarta serve --demo $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

# Faults that take minutes: real servers are killed, frozen and starved.
drills: .venv/.dev
	$(BIN)/python -m pytest drills $(ARGS)

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	RISKARTA_HOME=.venv/home $(BIN)/mypy

install: .venv/.installed

.venv/.installed: requirements.txt pyproject.toml
	$(PYTHON) -c "import sys; sys.exit('Riskarta needs Python 3.11 or newer.' if sys.version_info < (3, 11) else 0)"
	@echo "Installing into .venv, which takes a minute or two, once / Идёт установка, это займёт пару минут"
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

.venv/.dev: .venv/.installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@
