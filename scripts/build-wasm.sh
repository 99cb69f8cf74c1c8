#!/usr/bin/env bash
# Compiles the page and the worker, and leaves them with their JavaScript bindings in target/web/bindings.
# Run it through with-wasm.sh.
set -euo pipefail
cd "$(dirname "$0")/.."

# A package, its profile, its program, and the name of its bindings.
build() {
    cargo build --locked --profile "$2" --target wasm32-unknown-unknown -p "$1"
    wasm-bindgen "target/web/wasm32-unknown-unknown/$2/$3.wasm" --out-name "$4" \
        --out-dir target/web/bindings --target no-modules --no-typescript --remove-name-section --remove-producers-section
}

# Side by side, since linking the page keeps only one core busy.
build afterwave-page page afterwave-page page &
page=$!
build afterwave-worker release worker worker || { kill "$page"; exit 1; }
wait "$page"
