# Each target makes the virtual environment that it needs.
PYTHON ?= python3
BIN := .venv/bin
OLDEST := $(shell sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
IS_RECENT := import sys; sys.version_info >= tuple(map(int, "$(OLDEST)".split("."))) or sys.exit(1)
PYTEST := $(BIN)/pytest --numprocesses=2 --dist=worksteal
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt
LOCK := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version $(OLDEST) \
  --no-annotate --custom-compile-command "make lock"

.PHONY: run test test-long soak check bench lock

run: .venv/app.stamp
	$(BIN)/pbsched app $(ARGS)

test: .venv/dev.stamp
	$(PYTEST) -m "not long" $(ARGS)

test-long: .venv/dev.stamp
	$(PYTEST) -m "long and not soak" $(ARGS)

soak: .venv/dev.stamp
	$(PYTEST) -m soak $(ARGS)

check: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/bench.stamp
	$(BIN)/python -m benchmarks.speed $(ARGS)

# constraints.txt pins the app and all tools together, and requirements.txt is the app's part of it.
lock: .venv/pyvenv.cfg
	$(INSTALL) uv
	$(LOCK) --all-extras $(or $(ARGS),--upgrade) --output-file constraints.txt
	$(LOCK) --constraint constraints.txt --output-file requirements.txt

# An environment is made anew if its Python is too old or gone, or if it was left without pip.
ifneq ($(shell $(BIN)/python -c '$(IS_RECENT); import pip; print("usable")' 2>/dev/null),usable)
.PHONY: .venv/pyvenv.cfg
endif

.venv/pyvenv.cfg:
	@$(PYTHON) -c '$(IS_RECENT)' 2>/dev/null || { \
	  found=$$($(PYTHON) --version 2>&1) || found="not installed"; \
	  echo "pbsched needs Python $(OLDEST) or later, but $(PYTHON) is $$found."; \
	  echo "Install a newer one from python.org or with your package manager, and name it:"; \
	  echo "    make $(or $(MAKECMDGOALS),run) PYTHON=python$(OLDEST)"; \
	  exit 1; } >&2
	$(PYTHON) -m venv --clear .venv

.venv/app.stamp: constraints.txt pyproject.toml .venv/pyvenv.cfg
	$(INSTALL) --editable .
	touch $@

.venv/%.stamp: constraints.txt pyproject.toml .venv/pyvenv.cfg
	$(INSTALL) --editable '.[$*]'
	touch $@
