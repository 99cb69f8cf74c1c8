#!/usr/bin/env bash
# Runs a command with the toolchain and the tools that `scripts/setup.sh wasm` chose.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
RUSTUP_TOOLCHAIN=$(cat "$root/.tools/wasm-toolchain")
# A target folder of its own, since the toolchain may not be the native build's.
export RUSTUP_TOOLCHAIN PATH=$root/.tools/bin:$PATH CARGO_TARGET_DIR=$root/target/web
exec "$@"
