# Every target makes .venv on first use. Only `lint` and `bundle` need Node.
PYTHON ?= python3
PORT ?= 8000
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

INSTALL := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt
ENV := .venv/.installed
NODE := frontend/node_modules/.package-lock.json

.PHONY: help setup book serve lab labs pdf bench test lint bundle clean

help: ## list the commands
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile

setup: $(ENV) ## make the environment in .venv

$(ENV): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	  "kurawidgets needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	test -x "$(BIN)/pip" || $(PYTHON) -m venv .venv
	$(INSTALL) -e ".[dev]"
	cp -R course/jupyter .venv/etc/
	touch $@

$(NODE): frontend/package-lock.json
	cd frontend && npm ci --ignore-scripts

book: $(ENV) ## build the book in _build/html
	"$(BIN)/jupyter-book" build . --warningiserror --keep-going

serve: book ## build the book and serve it on this machine (PORT=8000)
	@echo "The book is at http://127.0.0.1:$(PORT)/ (Ctrl-C stops the server)."
	@"$(BIN)/python" -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

lab: $(ENV) ## open the labs in JupyterLab
	"$(BIN)/jupyter-lab" --ServerApp.root_dir=. notebooks/lab1-oscillators.ipynb

labs: $(ENV) ## remake the notebooks from course/labs
	"$(BIN)/python" course/build.py

pdf: $(ENV) ## typeset the book as _build/latex/kurawidgets.pdf (needs TeX)
	@"$(BIN)/python" book/_ext/typeset.py --check
	"$(BIN)/jupyter-book" build . --builder latex --warningiserror --keep-going
	@"$(BIN)/python" book/_ext/typeset.py _build/latex

# The rivals go in before the book is built, since a new package makes every page run again.
.venv/.bench: $(ENV)
	$(INSTALL) -e ".[bench]"
	touch $@

bench: .venv/.bench book ## time the solver and the figures (ARGS="design --save")
	"$(BIN)/python" -m benchmarks $(ARGS)

# The first tests build the book, with warnings as errors, while the other process goes on.
test: $(ENV) $(if $(shell command -v npm),$(NODE)) ## run every test; any skip is listed with its remedy
	OMP_NUM_THREADS=1 "$(BIN)/pytest" --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: $(ENV) $(NODE) ## run ruff, mypy, eslint and tsc, and check that the bundle is fresh
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	cd frontend && npm run --silent lint && npm run --silent types && npm run --silent check

bundle: $(NODE) ## rebuild kurawidgets/widgets/static from frontend/src
	cd frontend && npm run --silent build

clean: ## remove what was built
	rm -rf _build
