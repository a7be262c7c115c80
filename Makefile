# make                     run the offline demo; `make CONFIG=config/papers.yaml` runs another config
# make test                lint, types and the quick tests
# make test-all            those, and then the slow tests (`make test-slow`)
# make test-lowest         some tests with the oldest dependencies allowed (needs uv)
# make flight-check        check the reader on two public AIRS granules; BASE_URL=... names a mirror
# make benchmark           every script in benchmarks/
# make docs                regenerate docs/configuration.md and docs/figures.md
# make pins                re-pin envs/ after a change to the dependencies in pyproject.toml (needs uv)

PYTHON ?= python3
CORES ?= all
INSTALLED := .venv/installed
RUN := .venv/bin/python
PYHDF_LOG := .venv/pyhdf.log
PYHDF_ADVICE := pyhdf must be built here ($(PYHDF_LOG)). First: apt-get install libhdf4-dev python3-dev gcc, \
  or on a Mac the hdf4 of MacPorts or conda-forge.
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: all install test test-quick test-slow test-all test-lowest lint flight-check benchmark docs pins
.DELETE_ON_ERROR:

all: $(INSTALLED)
	$(RUN) -m snakemake --cores $(CORES) --rerun-incomplete --quiet rules $(if $(CONFIG),--config configfile="$(CONFIG)")

install: $(INSTALLED)

$(INSTALLED): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	  "airsmodis needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	@$(RUN) -m pip install --constraint envs/requirements.txt pyhdf > $(PYHDF_LOG) 2>&1 || { \
	  if grep -q subprocess-exited-with-error $(PYHDF_LOG); then echo "$(PYHDF_ADVICE)"; else cat $(PYHDF_LOG); fi >&2; exit 1; }
	$(RUN) -m pip install --quiet --requirement envs/requirements.txt
	$(RUN) -m pip install --quiet --no-deps --editable .
	$(RUN) -m compileall -q lib
	touch $@

lint: $(INSTALLED)
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy
	.venv/bin/lint-imports --no-cache --no-logo
	$(RUN) -m snakemake --lint

# A file stays on one worker, so that a run its tests share is made once.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(RUN) -m pytest --numprocesses 2 --dist loadfile
test: $(INSTALLED)
	@$(MAKE) --no-print-directory --jobs 2 lint test-quick

test-quick: $(INSTALLED)
	$(PYTEST) -m "not slow"

test-slow: $(INSTALLED)
	$(PYTEST) -m slow

test-all: test test-slow

flight-check: $(INSTALLED)
	@$(RUN) -m airsmodis flight-check $(if $(BASE_URL),--base-url "$(BASE_URL)")

benchmark: $(INSTALLED)
	@set -e; for script in $$(grep -l '__main__' benchmarks/*.py); do \
	  echo "== $$script"; $(RUN) "$$script"; done

docs: $(INSTALLED)
	$(RUN) docs/generate.py

COMPILE := uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(COMPILE) --all-extras --quiet --output-file envs/requirements.txt
	pins=$$($(COMPILE) --constraint envs/requirements.txt) && head=$$(sed '/- pip:/q' envs/environment.yaml) && \
	  { echo "$$head"; echo "$$pins" | sed 's/^/      - /'; } > envs/environment.yaml

# The oldest versions that pyproject.toml allows, on a download, a correction and a whole workflow.
test-lowest:
	uv venv --quiet --clear --python 3.11 .venv-lowest
	uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable .
	uv pip install --quiet --python .venv-lowest hypothesis pytest
	.venv-lowest/bin/python -m pytest tests/archive/test_download.py
	.venv-lowest/bin/python -m snakemake --cores $(CORES) --configfile config/tiny.yaml --config run=lowest --forceall
