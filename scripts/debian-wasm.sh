#!/usr/bin/env bash
# The fallback for a Debian 12 machine where rustup cannot download the wasm target. Needs root.
#
# Builds the wasm standard library once from Debian's Rust sources, and links Debian's compiler into rustup as the
# toolchain `debian-web`. Only wasm builds use it.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

TARGET=wasm32-unknown-unknown
LINK_DIR=/opt/rust-debian-web
# The path ends up inside the library, so a fixed one keeps earlier builds usable.
WORK=/var/tmp/wasm-toolchain-build

can_use_apt || fail "rustup could not add the $TARGET target. Check the network, and try again."

# The standard library compiles only with the compiler of its own version.
apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web
llvm=$(/usr/bin/rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
host_bin=/usr/lib/rustlib/$(/usr/bin/rustc --print host-tuple)/bin
apt_install "lld-$llvm"
mkdir -p "$host_bin"
ln -sf "/usr/bin/lld-$llvm" "$host_bin/rust-lld"

say "building the standard library for $TARGET"
rm -rf $WORK
mkdir -m 700 $WORK
trap 'rm -rf $WORK' EXIT
cp -r /usr/lib/rustlib/src/rust/library $WORK/library
cd $WORK/library
unset CARGO_ENCODED_RUSTFLAGS RUSTC_WRAPPER CARGO_BUILD_TARGET
# Building it takes unstable flags; Afterwave itself takes none. The metadata keeps its private crates apart from ours,
# and the bitcode allows link-time optimisation.
RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 __CARGO_DEFAULT_LIB_METADATA=wasm-std \
    RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" \
    /usr/bin/cargo build --quiet --release --locked -p sysroot --features compiler-builtins-mem \
    --target $TARGET --target-dir $WORK/std
rm -rf /usr/lib/rustlib/$TARGET
mkdir -p /usr/lib/rustlib/$TARGET/lib $LINK_DIR/bin $LINK_DIR/lib
cp $WORK/std/$TARGET/release/deps/*.rlib /usr/lib/rustlib/$TARGET/lib/

for tool in rustc rustdoc cargo cargo-clippy clippy-driver rustfmt cargo-fmt; do
    ln -sf /usr/bin/$tool $LINK_DIR/bin/$tool
done
rustup toolchain link debian-web $LINK_DIR
