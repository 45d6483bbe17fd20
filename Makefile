PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench chromium

run: $(VENV)/.installed
	$(BIN)/cptg app

test: $(VENV)/.installed-dev chromium
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "not slow"

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-bench chromium
	$(BIN)/python -m benchmarks $(BENCH)

chromium: $(VENV)/.installed-dev
	@command -v chromium || command -v chromium-browser || command -v google-chrome \
		|| $(BIN)/playwright install chromium \
		|| echo "No Chromium was found or could be installed, so the browser tests cannot run."

$(VENV)/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cptg needs Python 3.11 or later. Name one: make run PYTHON=python3.12")'
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

$(VENV)/.installed-%: requirements-%.txt $(VENV)/.installed
	$(BIN)/python -m pip install --quiet -r $<
	touch $@
