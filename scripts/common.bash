# SPDX-License-Identifier: GPL-2.0 OR MIT
# What the project's scripts share: where things are, and how to speak.
# shellcheck shell=bash disable=SC2034

set -euo pipefail
shopt -s inherit_errexit nullglob

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/causalmon
PATH=$PATH:/usr/sbin:/sbin

say() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
	say "$@"
	exit 2
}

# A script's help is the comment that follows its licence line.
usage() {
	sed -n '1,2d; /^#/!q; s/^# \?//p' "$0"
}

# A make that called the script must not pass its O=, CC= or CFLAGS= on to the kernel's.
forget_make() {
	unset MAKEFLAGS MFLAGS MAKELEVEL O CC CFLAGS CPPFLAGS LDFLAGS
}
