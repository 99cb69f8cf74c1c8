#!/usr/bin/env bash
# Compiles crates/bench as the worker is compiled, into target/web/bench. Run it through with-wasm.sh.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --locked --release --target wasm32-unknown-unknown -p afterwave-bench
wasm-bindgen target/web/wasm32-unknown-unknown/release/bench.wasm --out-dir target/web/bench --target web --no-typescript
