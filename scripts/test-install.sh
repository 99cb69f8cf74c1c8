#!/usr/bin/env bash
# Installs the command line from the last commit's git URL, and from the workspace's packages, and runs both elsewhere.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

install() { # name, then arguments of `cargo install`
    cargo install --quiet --debug --root "$scratch/$1" --target-dir "$root/target/install" "${@:2}"
    (
        cd "$scratch/$1"
        bin/afterwave simulate a.edf --minutes 2 --seed 99
        bin/afterwave analyze a.edf --json | grep -q '"label":"seizure"'
    )
    echo "installed from $1, and it finds the simulated seizure"
}

install git --locked --git "file://$root" afterwave

(cd "$root" && cargo package --quiet --workspace --locked --no-verify --allow-dirty --target-dir "$scratch/target")
patches=()
for package in "$scratch"/target/package/*.crate; do
    tar -xzf "$package" -C "$scratch"
    name=$(basename "$package" .crate)
    case ${name%-*} in
    afterwave) program=$scratch/$name ;;
    *) patches+=(--config "patch.crates-io.'${name%-*}'.path='$scratch/$name'") ;;
    esac
done
install packages --path "$program" "${patches[@]}"
