#!/usr/bin/env bash
# Compiles the page and the worker, and leaves them with their JavaScript bindings in target/web/bindings.
# Run it through with-wasm.sh.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --locked --release --target wasm32-unknown-unknown -p afterwave-page -p afterwave-worker
for pair in afterwave-page:page worker:worker; do
    wasm-bindgen "target/web/wasm32-unknown-unknown/release/${pair%:*}.wasm" --out-name "${pair#*:}" \
        --out-dir target/web/bindings --target no-modules --no-typescript --remove-name-section --remove-producers-section
done
