#!/usr/bin/env bash
# Fuzzes each parser for some seconds. What fails is kept in fuzz/artifacts/.
#
#   usage: scripts/fuzz.sh SECONDS [PARSER...]
#
# The crates forbid unsafe code, so no sanitizer is needed, and with it no nightly Rust.
set -euo pipefail
cd "$(dirname "$0")/../fuzz"
seconds=$1
shift
[ $# -gt 0 ] || set -- edf gdf brainvision columns uci gzip table summary temple wfdb study

host=$(rustc --print host-tuple)
coverage=(-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-{level=4,inline-8bit-counters,pc-table,trace-compares})
RUSTFLAGS="${coverage[*]} -Cdebug-assertions -Coverflow-checks" cargo build --release --target "$host"
for parser; do
    mkdir -p "corpus/$parser" artifacts
    PARSER=$parser "target/$host/release/parser" "corpus/$parser" -artifact_prefix="artifacts/$parser-" \
        -max_total_time="$seconds" -max_len=4096 -timeout=5 -rss_limit_mb=1024 -verbosity=0 -print_funcs=0 -print_final_stats=1
done
