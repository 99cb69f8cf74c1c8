WASM := scripts/with-wasm.sh
PYTHON := .tools/python/bin
PORT ?= 8080

.PHONY: run build site dist cli test lint test-cli test-install test-native test-readers test-browser fuzz bench measure screenshot references model wasm-tools test-tools

run: site
	@echo "Afterwave is at http://127.0.0.1:$(PORT)/"
	@python3 -m http.server $(PORT) --bind 127.0.0.1 --directory dist

build: site cli

site: wasm-tools
	$(WASM) scripts/build-wasm.sh
	python3 scripts/pack.py target/web/bindings dist

dist: site
	python3 scripts/pack.py target/web/bindings dist --release target/dist

cli:
	cargo build --locked --release -p afterwave

test: lint test-native test-readers test-browser

lint: wasm-tools test-tools
	cargo fmt --all --check
	rustfmt --check --edition 2024 fuzz/parser.rs
	cargo clippy --locked --workspace --all-targets -- -D warnings
	$(WASM) cargo clippy --locked --target wasm32-unknown-unknown -p afterwave-page -p afterwave-worker -p afterwave-bench -- -D warnings
	npx eslint .
	npx tsc
	npx tsc --project www
	$(PYTHON)/ruff check .
	$(PYTHON)/ruff format --check .
	$(PYTHON)/mypy --strict --ignore-missing-imports scripts benchmarks
	$(PYTHON)/shellcheck scripts/*.sh .ci/run

test-native:
	cargo test --locked

# The native tests have built this one already, which saves minutes on a release build.
test-cli:
	cargo test --locked --no-run

# edfio, pyedflib and MNE read what the command line exports.
test-readers: test-cli test-tools
	$(PYTHON)/python -m unittest tests/other_readers.py

test-browser: dist test-cli test-tools
	node --test --test-concurrency=1 --test-reporter=spec tests/*.test.js

# `cargo install` from git and from packages. It builds twice more, so it is left to releases.
test-install:
	scripts/test-install.sh

# Our wasm in Chromium beside its peers in Python. It also writes target/bench.json.
bench: export AFTERWAVE_PROGRAM = $(CURDIR)/target/release/afterwave
bench: cli wasm-tools test-tools
	@scripts/setup.sh peers
	$(WASM) scripts/build-bench.sh
	node benchmarks/side-by-side.js

# Speed and memory of the built app on recordings of up to a week, and of the Lab. It writes 9 GB into target/recordings.
measure: export AFTERWAVE_PROGRAM = $(CURDIR)/target/release/afterwave
measure: build test-tools
	node benchmarks/review.js
	node benchmarks/lab.js
	node benchmarks/personal.js

FUZZ_SECONDS ?= 60
fuzz:
	scripts/fuzz.sh $(FUZZ_SECONDS)

screenshot: site test-tools
	node scripts/screenshot.js

references: test-tools
	$(PYTHON)/pip install --quiet -r scripts/reference-requirements.txt
	$(PYTHON)/python scripts/make_references.py
	$(PYTHON)/python scripts/lab_references.py
	$(PYTHON)/python scripts/kernel_references.py
	$(PYTHON)/python scripts/motor_references.py

# Retrains the shipped models, and rewrites the detectors' cards in docs/.
model: cli
	target/release/afterwave train screening $(or $(AFTERWAVE_DATA),../shared/data)/bonn --out crates/lab/models/screening.json >/dev/null
	target/release/afterwave train decoder $(addprefix $(or $(AFTERWAVE_DATA),../shared/data)/motor-imagery/S002/S002R,04.edf 08.edf) --out crates/lab/models/decoder.json >/dev/null
	target/release/afterwave train seizure $(or $(AFTERWAVE_DATA),../shared/data) --out crates/methods/models/seizure.json >/dev/null
	target/release/afterwave card --model crates/methods/models/seizure.json >docs/seizure-detector.md
	target/release/afterwave train spike $(or $(AFTERWAVE_DATA),../shared/data) --out crates/methods/models/spike.json >/dev/null
	target/release/afterwave card --model crates/methods/models/spike.json >docs/spike-detector.md
	target/release/afterwave train artifact $(or $(AFTERWAVE_DATA),../shared/data) --out crates/methods/models/artifact.json >/dev/null
	target/release/afterwave card --model crates/methods/models/artifact.json >docs/artifact-model.md

wasm-tools:
	@scripts/setup.sh wasm

test-tools:
	@scripts/setup.sh test
