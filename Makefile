PYTHON ?= python3
VENV ?= .venv
RULE ?= tuned
BIN = $(VENV)/bin

# pip would compile every installed module, though few are used. Python compiles those at their
# first import, and must be allowed to keep them, since the tests start it over a hundred times.
export PIP_COMPILE = 0
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-python test-rust quick hunt lint hooks bench minimums packages weights
.PHONY: build slow-crate install

DEVELOP = VIRTUAL_ENV=$(abspath $(VENV)) $(BIN)/maturin develop --release --locked --quiet
CARGO_TEST = cargo test --release --locked --package brp-core
PYTEST = $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal \
	-o faulthandler_timeout=600 -o faulthandler_exit_on_timeout=true

# The installers' output is only shown if they fail.
demo:
	@echo "Building brp-rs. The first time, that takes a few minutes."
	@log=$$($(MAKE) --no-print-directory build 2>&1) || { printf '%s\n' "$$log" >&2; exit 1; }
	@$(BIN)/python examples/demo.py

# Side by side, since the release build and pytest mostly use one core.
test:
	$(MAKE) --no-print-directory --jobs 2 test-python test-rust

test-python: $(VENV)/.dev
	$(MAKE) --no-print-directory install
	$(PYTEST)

test-rust:
	$(CARGO_TEST) --lib --config rust/core/tests.toml
	MAKEFLAGS= $(CARGO_TEST) --doc

# For the inner loop: all but the tests that take seconds.
quick: $(VENV)/.dev install
	$(CARGO_TEST) --lib --config rust/core/tests.toml --quiet -- --skip hunt --skip training
	$(PYTEST) --quiet -m "not slow"

hunt: $(VENV)/.dev install
	HUNT_SCALE=$(or $(SCALE),50) $(CARGO_TEST) --lib hunt -- --include-ignored
	HUNT_SCALE=$(or $(SCALE),50) $(BIN)/pytest tests/terminal/test_fuzz.py

lint: $(VENV)/.lint
	cargo fmt --check
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --quiet --no-deps --package brp-core
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

hooks: $(VENV)/.lint
	$(BIN)/pre-commit install

bench: $(VENV)/.dev install
	$(BIN)/pytest benches

packages: $(VENV)/.base
	bash .ci/packages $(BIN)

minimums:
	bash .ci/minimums $(PYTHON)

weights:
	cargo run --release --package brp-core --features training --example tune -- $(RULE) $(SHAPES) > $(or $(TMPDIR),/tmp)/brp-weights.rs
	mv $(or $(TMPDIR),/tmp)/brp-weights.rs rust/core/src/$(if $(filter live,$(RULE)),live/rule,heuristics/$(RULE))/weights.rs

# The slowest dependency compiles while pip sets up the environment, which would leave a core idle.
build:
	$(MAKE) --no-print-directory --jobs 2 slow-crate install

slow-crate:
	cargo build --release --locked --quiet --package wide

install: $(VENV)/.base
	$(DEVELOP)

$(VENV)/.base:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet 'maturin>=1.17,<2'
	touch $@

$(VENV)/.dev: pyproject.toml $(VENV)/.base
	$(DEVELOP) --extras dev
	touch $@

$(VENV)/.lint: $(VENV)/.dev
	$(DEVELOP) --extras lint
	touch $@
