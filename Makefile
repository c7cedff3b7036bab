RBM := target/release/rbm
PYTHON := .venv/bin/python
FUZZ_SECONDS ?= 600
COVERAGE := -Cpasses=sancov-module \
	$(addprefix -Cllvm-args=-sanitizer-coverage-,level=4 inline-8bit-counters pc-table trace-compares)

.PHONY: reproduce quick docs gallery test lint bench calibrate seeds fuzz test-platforms test-slurm test-install wheel test-wheel build

reproduce: build
	$(RBM) run experiments

quick: build
	$(RBM) run experiments --quick

docs: build
	$(RBM) explain --markdown > docs/diagnostics.md

gallery: build
	$(RBM) run examples --out results/gallery

# The unit tests compile the crate again, which would take longer to optimise than they take to run. The suite runs the example.
test:
	cargo test --release --locked --lib --config profile.release.package.random-batch.opt-level=0
	cargo test --release --locked --test suite
	cargo test --release --locked --doc

lint: .venv/ready
	cargo fmt --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo clippy --release --locked --all-targets -- -D warnings
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check benches fonts python
	$(PYTHON) -m mypy benches fonts python/random_batch

bench: build .venv/ready
	env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE $(PYTHON) benches/compare.py $(RBM)
	$(PYTHON) benches/compare.py $(RBM) avx2
	$(PYTHON) benches/scaling.py $(RBM)
	$(PYTHON) benches/dimensions.py $(RBM)
	$(PYTHON) benches/forecasts.py $(RBM)
	cargo bench --quiet --locked --bench parts

calibrate:
	cargo test --release --locked --test suite -- --include-ignored --nocapture thousand_seeds textbook

seeds: build
	tests/system/seeds.sh $(RBM)

fuzz:
	mkdir -p fuzz/corpus fuzz/artifacts
	RUSTFLAGS='$(COVERAGE)' cargo run --release --manifest-path fuzz/Cargo.toml --example input \
		--target "$$(rustc --print host-tuple)" -- fuzz/corpus experiments examples tests/formats tests/tables tests/faults/tables \
		-max_total_time=$(FUZZ_SECONDS) -timeout=8 -max_len=4096 -dict=fuzz/words.dict -artifact_prefix=fuzz/artifacts/

test-platforms: build
	tests/system/platforms/run.sh $(RBM)

test-slurm: build
	tests/system/slurm.sh $(RBM)

test-install: .venv/ready
	tests/system/install.sh $(PYTHON)

# Zig links against an older glibc than this machine's.
wheel: .venv/ready
	rm -f dist/*.whl
	PATH="$(CURDIR)/.venv/bin:$$PATH" maturin build --release --out dist \
		$(if $(filter Linux,$(shell uname)),--zig --compatibility manylinux_2_28)

test-wheel: wheel
	tests/system/wheel.sh

build:
	cargo build --release --locked

.venv/ready: requirements.txt
	python3 -m venv .venv
	$(PYTHON) -m pip install --quiet -r requirements.txt
	touch $@
