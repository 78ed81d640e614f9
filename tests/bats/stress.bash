# SPDX-License-Identifier: GPL-2.0 OR MIT
# What the tests of "causalmon stress" and "causalmon bench detection" share.
# shellcheck disable=SC2154

bats_require_minimum_version 1.5.0

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CAUSALMON=$(realpath "${CAUSALMON:-$root/build/causalmon}")

# A finding ends a run at once, so this costs nothing unless the machine is very busy.
PATIENCE=300

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	ulimit -c 0
}

# plugin OUTPUT SOURCE [FLAG]...
plugin() {
	"${CC:-cc}" -O1 -shared -fPIC -I"$root/user/include" -I"$root/uapi" -o "$@"
}

stress() {
	run --separate-stderr "$CAUSALMON" stress "$@"
	printf '%s\n' "stress $*: status $status" "$output" "$stderr"
}

# Runs until the first finding, which must come.
finds() {
	stress "$@" --time "$PATIENCE" --json
	[ "$status" -eq 1 ] && holds '.verdict | test("violation|crash|hang")'
}

# Whether the JSON in $output meets a jq condition. Given no input, jq 1.6 says yes to any.
holds() {
	[ -n "$output" ] && jq -e "$@" <<<"$output" >/dev/null
}

# refused TEXT ARGUMENT...: exit 2 with TEXT in the message, and no verdict.
refused() {
	stress "${@:2}"
	[ "$status" -eq 2 ] && [ -z "$output" ] && [[ $stderr == *"$1"* ]]
}

need_subject() {
	[ -e "$(dirname "$CAUSALMON")/subjects/$1.so" ] || skip "the package for $1 is not installed"
}
