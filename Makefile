PYTHON ?= python3
VENV ?= .venv
OUT ?= out
BIPOINT = $(VENV)/bin/bipoint

# The shell reads these from its environment, so that their values stay text.
export JOBS SCHEDULER
WORKERS = $(if $(JOBS),--jobs "$$JOBS") $(if $(SCHEDULER),--scheduler "$$SCHEDULER")
TOOL = $(VENV)/.installed-$(if $(SCHEDULER),cluster,core)

PUBLISHED = $(sort $(wildcard certificates/*.cert.gz))
include certificates.mk

.PHONY: help verify-m2 verify-m3 verify-m3-tuned verify-m4 verify-m5 verify-blend verify-record
.PHONY: verify-schemes verify-best check test lint bench
.PHONY: formal formal-m3 formal-check formal-theorem formal-range formal-range-within formal-best
.PHONY: formal-recheck formal-test
# The Coq targets share one build. Each of them still runs in parallel under -j.
.NOTPARALLEL:
.PRECIOUS: $(VENV)/.installed-%

help:
	@echo "make verify-m2         prove 1.3103 for m=2 on the paper's chains"
	@echo "make verify-m3         prove 1.3064 for m=3 on the paper's chains"
	@echo "make verify-m3-tuned   prove 1.3032 for m=3 at tuned breakpoints"
	@echo "make verify-m4         prove 1.301 and then 1.3007 for m=4"
	@echo "make verify-m5         prove 1.2999 for m=5"
	@echo "make verify-blend      prove $(BLEND_BOUND) for the best blend of m=3"
	@echo "make verify-record     prove $(RECORD_BOUND) for the best blend of all"
	@echo "make verify-schemes    prove $(SCHEMES_BOUND) by schemes, with k + c*t facilities"
	@echo "make verify-best       prove $(BEST_BOUND) by schemes, the best bound of all"
	@echo "make check             re-check everything in certificates/, or CERTIFICATES=..."
	@echo "make formal            build the Coq proof, with the theorem for 1.3103 (formal-m3: for 1.3064)"
	@echo "make formal-check      run the verified checker on every upper bound, or on CERTIFICATES=..."
	@echo "make formal-theorem    have Coq's kernel prove the bound of CERTIFICATE=FILE"
	@echo "make formal-range      have it prove that the factor lies between 1.272 and $(BLEND_BOUND)"
	@echo "make formal-range-within   the same with k + c*t facilities, between 1.272 and 1.295"
	@echo "make formal-best       the same between 1.272 and $(BEST_BOUND); after a stop it goes on where it was"
	@echo "make formal-recheck    run Coq's independent checker, coqchk, on the proof"
	@echo "make test, make formal-test, make lint, make bench"
	@echo
	@echo "The Python targets build .venv first, and write to $(OUT)/."
	@echo "Options: JOBS=4, SCHEDULER=address-or-file, PYTHON=python3.12."
	@echo "CERTIFICATE='a b.cert.gz' names one path, which may hold spaces, for either check."

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "bipoint needs Python 3.11 or later: set PYTHON=")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.installed-%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(VENV)/bin/python -m pip install --quiet --editable '.$(if $(filter core,$*),,[$*])'
	@touch $@

VERIFY = mkdir -p $(OUT) && $(BIPOINT) verify $(WORKERS)

verify-m2: $(TOOL)
	$(VERIFY) --g 0.6586 --bound 1.3103 --chains paper-m2 -o $(OUT)/m2-1.3103.cert.gz

verify-m3: $(TOOL)
	$(VERIFY) --g 0.642,0.833 --bound 1.3064 --chains paper-m3 -o $(OUT)/m3-1.3064.cert.gz

verify-m3-tuned: $(TOOL)
	$(VERIFY) --g 0.595,0.835 --bound 1.3032 -o $(OUT)/m3-1.3032.cert.gz

verify-m4: $(TOOL)
	$(VERIFY) --g 0.5637,0.7433,0.904 --bound 1.301 -o $(OUT)/m4-1.301.cert.gz
	$(VERIFY) --g 0.5637,0.7433,0.904 --bound 1.3007 -o $(OUT)/m4-1.3007.cert.gz

verify-m5: $(TOOL)
	$(VERIFY) --g 0.5454,0.6855,0.8159,0.9335 --bound 1.2999 -o $(OUT)/m5-1.2999.cert.gz

verify-blend: $(TOOL)
	$(VERIFY) --blend blend-m3-$(BLEND_BOUND) --bound $(BLEND_BOUND) -o $(OUT)/blend-m3-$(BLEND_BOUND).cert.gz

verify-record: $(TOOL)
	$(VERIFY) --blend $(RECORD) --bound $(RECORD_BOUND) -o $(OUT)/$(RECORD).cert.gz

verify-schemes: $(TOOL)
	$(VERIFY) --schemes $(QUICKEST) --bound $(SCHEMES_BOUND) -o $(OUT)/schemes-m2-$(SCHEMES_BOUND).cert.gz

verify-best: $(TOOL)
	$(VERIFY) --schemes $(BEST) --bound $(BEST_BOUND) -o $(OUT)/$(BEST).cert.gz

check: export CERTIFICATES := $(CERTIFICATES)
check: $(TOOL)
	@$(SELECT); $(BIPOINT) check $(WORKERS) -- "$$@"

formal:
	@$(MAKE) --no-print-directory -C formal

# With exec, no shell stands between make and its child, to which it hands on a SIGTERM.
formal-m3 formal-check formal-range formal-range-within formal-best formal-recheck: formal-%:
	@exec $(MAKE) --no-print-directory $(if $(JOBS),--jobs="$$JOBS") -C formal $*

formal-theorem:
	@export MAKE="$(MAKE)"; exec formal/scripts/theorem.sh "$$CERTIFICATE"

formal-test: $(VENV)/.installed-dev
	@$(MAKE) --no-print-directory -C formal test PYTHON="$(abspath $(VENV))/bin/python"

# Whole files go to one process, so that their shared fixtures are built once.
test: $(VENV)/.installed-dev
	$(VENV)/bin/python -m pytest -q --numprocesses logical --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: $(VENV)/.installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

bench: $(VENV)/.installed-dev
	$(VENV)/bin/python scripts/bench/bench_prover.py --out $(OUT)
