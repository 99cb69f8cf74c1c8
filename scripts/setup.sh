#!/usr/bin/env bash
# Installs what one kind of work needs, and says so. Safe to run again.
#
#   usage: scripts/setup.sh wasm|test|peers
#
# It needs rustup. Tools go into .tools/ and node_modules/, and need no root; only a missing browser or the fallback in
# debian-wasm.sh uses the system's packages.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=$PWD/.tools
export PATH=$tools/bin:$PATH
mkdir -p "$tools"

# shellcheck source=scripts/common.sh
source scripts/common.sh

has_wasm_target() { # of the toolchain that is named
    [ -d "$(RUSTUP_TOOLCHAIN=$1 rustc --print sysroot 2>/dev/null)/lib/rustlib/wasm32-unknown-unknown/lib" ]
}

# Writes the name of a toolchain that builds for wasm where with-wasm.sh finds it.
wasm_toolchain() {
    local name
    name=$(rustup show active-toolchain | cut -d' ' -f1)
    if ! has_wasm_target "$name"; then
        if has_wasm_target debian-web; then
            name=debian-web
        elif ! { say "adding Rust's wasm32-unknown-unknown target" && rustup target add wasm32-unknown-unknown; }; then
            scripts/debian-wasm.sh
            name=debian-web
        fi
    fi
    echo "$name" >"$tools/wasm-toolchain"
}

# With little optimisation, which is much quicker to build.
cargo_tool() { # program, version, optimisation level, then arguments of `cargo install`
    [ "$("$1" --version 2>/dev/null)" != "$1 $2" ] || return 0
    say "building $1 $2 into .tools/ (a few minutes, once)"
    CARGO_PROFILE_RELEASE_OPT_LEVEL=$3 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
        CARGO_PROFILE_RELEASE_DEBUG=false scripts/with-wasm.sh \
        cargo install --quiet --force --no-default-features --root "$tools" --target-dir "$tools/build" --version "$2" "${@:4}"
    rm -rf "$tools/build"
}

for_wasm() {
    command -v rustup >/dev/null || fail "Rust is missing. Install it from https://rustup.rs and try again."
    wasm_toolchain
    command -v python3 >/dev/null || apt_install python3 || fail "packing the site needs Python 3.9 or later."
    # The program must be of exactly the crate's version.
    cargo_tool wasm-bindgen "$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | cut -s -d'"' -f2 | tail -n1)" 1 wasm-bindgen-cli
}

for_tests() {
    { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1 || { say "adding rustfmt and clippy" && rustup component add rustfmt clippy; }
    command -v npm >/dev/null || fail "the browser tests need Node.js 20 or later, with npm."
    if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
        say "installing the browser tests' packages into node_modules/"
        npm ci --no-audit --no-fund --loglevel=error
    fi
    if [ ! "$tools/python/installed" -nt scripts/requirements.txt ]; then
        say "installing the Python linters and reference libraries into .tools/python/"
        python3 -m venv "$tools/python"
        "$tools/python/bin/pip" install --quiet -r scripts/requirements.txt
        touch "$tools/python/installed"
    fi
    node tests/support/find-browser.js firefox >/dev/null 2>&1 ||
        apt_install firefox-esr ||
        say "Firefox was not found, so its test will be skipped. Install it, or set FIREFOX to its path."
    node tests/support/find-browser.js >/dev/null 2>&1 ||
        apt_install chromium fonts-dejavu-core ||
        fail "the browser tests need Chromium or Chrome. Install one, or set CHROMIUM to its path."
}

# edfarray needs Python 3.12, and is left out without it.
for_peers() {
    [ ! "$tools/peers/installed" -nt benchmarks/peers.txt ] || return 0
    local python
    for python in python3.13 python3.12 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.1[23].*/bin/python python3; do
        ! "$python" --version >/dev/null 2>&1 || break
    done
    say "installing the benchmarks' peers into .tools/peers/, with $("$python" --version)"
    "$python" -m venv "$tools/peers"
    "$tools/peers/bin/pip" install --quiet -r benchmarks/peers.txt
    touch "$tools/peers/installed"
}

case ${1:-} in
wasm) for_wasm ;;
test) for_tests ;;
peers) for_peers ;;
*) fail "usage: scripts/setup.sh wasm|test|peers" ;;
esac
