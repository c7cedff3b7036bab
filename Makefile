RBM := target/release/rbm
PYTHON := .venv/bin/python
FUZZ_SECONDS ?= 600

.PHONY: reproduce quick test lint bench calibrate seeds fuzz test-slurm test-install build

reproduce: build
	$(RBM) run experiments

quick: build
	$(RBM) run experiments --quick

test:
	cargo test --release --locked

lint: .venv/ready
	cargo fmt --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo clippy --release --locked --all-targets --all-features -- -D warnings
	$(PYTHON) -m ruff check benches
	$(PYTHON) -m ruff format --check benches
	$(PYTHON) -m mypy --config-file benches/pyproject.toml benches

bench: build .venv/ready
	env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE $(PYTHON) benches/compare.py $(RBM)
	$(PYTHON) benches/scaling.py $(RBM)
	cargo bench --quiet --locked --features internals --bench parts --target-dir target/bench

calibrate:
	cargo test --release --locked --test suite -- --ignored --nocapture calibration

seeds: build
	tests/system/seeds.sh $(RBM)

fuzz:
	cargo fuzz --version || cargo install cargo-fuzz --locked
	mkdir -p fuzz/corpus/input
	cargo fuzz run --sanitizer none --codegen-units 16 input fuzz/corpus/input experiments examples -- \
		-max_total_time=$(FUZZ_SECONDS) -timeout=5 -max_len=4096 -dict=fuzz/words.dict

test-slurm: build
	tests/system/slurm.sh $(RBM)

test-install: .venv/ready
	tests/system/install.sh $(PYTHON)

build:
	cargo build --release --locked

.venv/ready: benches/requirements.txt
	python3 -m venv .venv
	$(PYTHON) -m pip install --quiet -r benches/requirements.txt
	touch $@
