# shellcheck shell=bash
# Shared by the set-up scripts.

say() { echo "setup: $*" >&2; }

fail() {
    say "$@"
    exit 1
}

can_use_apt() { [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; }

apt_install() {
    can_use_apt || return 1
    say "installing the system packages $*"
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}
