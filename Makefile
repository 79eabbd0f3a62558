PYTHON ?= python3
VENV ?= .venv
INSTANCE ?= instances/8_1.yaml
INSTALL = $(VENV)/bin/python -m pip install --disable-pip-version-check -c constraints.txt
BROWSERS = chromium chromium-browser google-chrome google-chrome-stable chrome

.PHONY: run install test test-browser test-lammps test-ipopt lint docs mutants

run: $(VENV)/.installed
	$(VENV)/bin/python -m solvers.run $(INSTANCE)

install: $(VENV)/.installed

test: $(VENV)/.installed-dev
	$(VENV)/bin/python -m pytest -n auto --maxprocesses 4 --dist loadfile \
		--ignore=tests/browser --ignore=tests/lammps --ignore=tests/ipopt

lint: $(VENV)/.installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports --no-cache

# A warning, such as that of a broken link, fails the build. It starts afresh, so that none is missed.
docs: $(VENV)/.installed-docs
	rm -rf build/docs build/doctrees
	$(VENV)/bin/sphinx-build --quiet --fail-on-warning --conf-dir docs --doctree-dir build/doctrees . build/docs
	@echo "Open build/docs/index.html"

# Installs Debian's Chromium, which needs root, only if no such browser is on PATH.
test-browser: $(VENV)/.installed-dev
	$(INSTALL) -e '.[browser]'
	for browser in $(BROWSERS); do command -v $$browser && exit 0; done; \
		apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y chromium
	$(VENV)/bin/python -m pytest tests/browser

# Installs Debian's LAMMPS, which needs root, only if lmp is not on PATH.
test-lammps: $(VENV)/.installed-dev
	command -v lmp || { apt-get update && \
		DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends lammps; }
	$(VENV)/bin/python -m pytest tests/lammps

# Installs conda-forge's IPOPT beside the environment, only if ipopt is not on PATH.
test-ipopt: $(VENV)/.installed-dev
	command -v ipopt || $(MAKE) $(VENV)/.installed-ipopt
	PATH="$$PATH:$(abspath $(VENV))/ipopt/bin" $(VENV)/bin/python -m pytest tests/ipopt

# Mutation testing of the proofs, which is too slow for CI. It goes on where it stopped.
mutants: $(VENV)/.installed-dev
	$(INSTALL) -e '.[mutants]'
	$(VENV)/bin/mutmut run --max-children 1 $(MUTANTS)
	$(VENV)/bin/mutmut results

$(VENV)/bin/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "pearls needs Python 3.11 or later: make PYTHON=python3.11 $(MAKECMDGOALS)" >&2; exit 2; }
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 2; }

# Each stamp is written last, so an install that was cut short is tried again.
$(VENV)/.installed: pyproject.toml constraints.txt | $(VENV)/bin/python
	$(INSTALL) -e .
	touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(VENV)/bin/python
	$(INSTALL) -e '.[dev]'
	touch $@ $(VENV)/.installed

$(VENV)/.installed-docs: pyproject.toml constraints.txt | $(VENV)/bin/python
	$(INSTALL) -e '.[docs]'
	touch $@ $(VENV)/.installed

$(VENV)/.installed-ipopt: | $(VENV)/bin/python
	rm -rf $(VENV)/ipopt
	conda=$$(command -v micromamba || command -v mamba || command -v conda) || \
		{ echo "test-ipopt needs ipopt, micromamba, mamba or conda on PATH" >&2; exit 2; }; \
		"$$conda" create --yes --quiet --prefix "$(abspath $(VENV))/ipopt" --override-channels -c conda-forge ipopt
	touch $@
