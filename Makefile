# Each target installs the tools that it needs: Debian packages through scripts/setup, and Python
# packages into target/venv.

PREFIX ?= /usr/local
VENV := target/venv
PYTHON := PYTHONPATH=bindings/libreoffice/pythonpath $(VENV)/bin/python
PYTEST := $(VENV)/bin/pytest
PORTABLE := target/portable/libpenta.so target/portable/libpenta_calc.so
ARCHIVES := target/release/libpenta.a target/release/libpenta_calc.a

.PHONY: library extension workbook dist demo picture saved-workbook bench install-calc lint generated clean
.PHONY: check test test-rust test-c test-calc test-calc-25.2
# Cargo counts its own jobs, and so does a make that a test starts.
unexport MAKEFLAGS MFLAGS

library:
	@scripts/setup rust
	cargo build --release --locked --package=penta --package=penta-calc

$(ARCHIVES): library ;

$(PORTABLE) &: $(ARCHIVES) tools/portable.py $(VENV)/ready
	$(PYTHON) -m tools.portable

$(VENV)/ready: requirements.txt
	@scripts/setup python
	/usr/bin/python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	@touch $@

target/NOTICES.txt: Cargo.lock tools/notices.py | library $(VENV)/ready
	$(PYTHON) -m tools.notices

extension: $(PORTABLE) target/NOTICES.txt
	@scripts/setup calc
	$(PYTHON) -m tools.extension

include bindings/c/install.mk

# Calc calculates the results that it stores.
workbook: extension
	$(PYTHON) -m tools.workbook

dist: workbook archive

demo: workbook
	@$(PYTHON) -m tools.demo

# Redraws the manual's pictures of the workbook.
picture: workbook
	@scripts/setup pictures
	$(PYTHON) -m tools.picture

# Adds this version's workbook to those that every later version must calculate alike.
saved-workbook: extension
	PYTHONPATH=.:bindings/libreoffice/pythonpath $(VENV)/bin/python tests/calc/save_workbook.py

$(VENV)/peers: benches/requirements.txt $(VENV)/ready
	$(VENV)/bin/pip install --quiet --requirement $<
	@touch $@

bench: extension $(VENV)/peers
	$(PYTHON) -m benches

install-calc: extension
	@scripts/install-calc dist/penta.oxt

# Lint, and the tests that need no host. Python takes the library that cargo's tests have just built.
check: lint
	cargo test --locked
	@scripts/setup c
	PENTA_LIBRARY=target/debug/deps/libpenta.so $(PYTEST) tests/python tests/c/test_stability.py

# The longest chain comes first, for a parallel make.
test: test-excel test-calc test-c test-rust

# A test of the native component reads LibreOffice's headers.
test-rust:
	@scripts/setup rust calc
	cargo test --workspace --locked

# With every other test that needs no spreadsheet.
test-c: extension archive
	@scripts/setup c
	$(PYTEST) --ignore=tests/calc --ignore=tests/excel

test-calc: workbook
	@scripts/setup c german
	$(PYTEST) tests/calc

BACKPORT := target/libreoffice-25.2

$(BACKPORT)/bin/soffice: tests/calc/unpack-libreoffice | extension
	$< $(BACKPORT)

test-calc-25.2: workbook $(BACKPORT)/bin/soffice
	@scripts/setup c
	$(BACKPORT)/bin/soffice --version | grep 'LibreOffice 25\.2'
	PENTA_OFFICE=$(abspath $(BACKPORT)/bin) $(PYTEST) tests/calc

lint: $(VENV)/ready
	@scripts/setup rust
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --all-features --locked -- -D warnings
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy

# Rewrites the committed files that come from the source. A test fails when one is stale,
# except the baselines, which only grow.
generated: library $(VENV)/ready
	PENTA_REWRITE=1 cargo test --locked --test header --test public_items
	@scripts/setup c
	$(PYTHON) -m tools.baseline
	$(PYTHON) -m tools.reference

clean:
	rm -rf target dist

include excel/excel.mk
