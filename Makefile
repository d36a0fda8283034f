# make            everything, from the committed panels
# make quick      a draft of everything, in runs/quick/
# make test       the tests, then every rule at a tiny size, in runs/smoke/
# make test-slow  the tests that install packages or take minutes
# make test-release  of those, the API examples, a wheel install and the pins for other machines
# make lint       ruff, mypy, the import contracts and Snakemake's linter
# make bench      our kernels beside their peers, in results/benchmarks.csv
# make pins       refresh constraints.txt after a change of dependencies
#
# PYTHON=python3.13 chooses the interpreter of a new .venv; ARGS="..." goes to Snakemake.

PYTHON ?= python3
BIN := .venv/bin
UV := uv==0.13.15
SNAKEMAKE := $(BIN)/snakemake --cores all
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1 $(BIN)/python -m pytest

# Hundreds of short jobs import the same modules. Containers often forbid caching their bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: all quick test test-slow test-release lint bench pins install

all: install
	$(SNAKEMAKE) $(ARGS)

# Snakemake takes --configfile once, so ours joins any that ARGS has.
QUICK := --configfile config/quick.yaml
WORDS := $(subst --configfile=,--configfile ,$(subst --configfiles,--configfile,$(ARGS)))

quick: install
	$(SNAKEMAKE) $(if $(filter --configfile,$(WORDS)),$(subst --configfile,$(QUICK),$(WORDS)),$(ARGS) $(QUICK))

test: install
	$(PYTEST) -n auto --dist loadfile
	$(SNAKEMAKE) --quiet rules --configfile config/smoke.yaml
	$(PYTEST) -m slow tests/report/test_paper.py

test-slow: install
	$(PYTEST) -m slow

test-release: install
	$(PYTEST) -m release

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakemake --lint

bench: .venv/extra-bench
	$(BIN)/python -m benchmarks.harness

pins: $(BIN)/uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file constraints.txt

install: .venv/extra-test

# uv installs in seconds. It does not read pip's settings, so pip takes over where it fails.
.venv/extra-%: pyproject.toml constraints.txt | $(BIN)/uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python \
		-c constraints.txt -e ".[$*]" || \
		$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[$*]"
	touch $@

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(None if (3, 11) <= sys.version_info < (3, 14) else \
		"macrofin needs Python 3.11 to 3.13: try make PYTHON=python3.13")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet "$(UV)"
