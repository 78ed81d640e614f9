# SPDX-License-Identifier: GPL-2.0 OR MIT
# What the tests of reports, show, order and bench share.
# shellcheck disable=SC2154

bats_require_minimum_version 1.5.0

CAUSALMON=$(realpath "${CAUSALMON:-${BASH_SOURCE[0]%/*}/../../build/causalmon}")
export LC_ALL=C
unset NO_COLOR

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# tool STATUS ARGUMENT...: runs the tool, which must exit with STATUS.
tool() {
	run --separate-stderr "$CAUSALMON" "${@:2}"
	printf '%s\n' "${*:2}: status $status" "${output:0:4000}" "$stderr"
	[ "$status" -eq "$1" ]
}

# Runs the tool on a terminal of 80 columns, whatever its status.
on_terminal() {
	output=$(TERM=xterm script -qc "stty cols 80; ${CAUSALMON@Q} ${*@Q}" /dev/null </dev/null)
}

# Whether the JSON Lines in $output, as one array, meet a jq condition. There must be some.
rows_hold() {
	[ -n "$output" ] && jq -se "$@" <<<"$output" >/dev/null
}

# events 'PROCESS TYPE METHOD VALUE'...: a Jepsen history, one event a line.
events() {
	local event process type method value

	for event; do
		read -r process type method value <<<"$event"
		echo "{:process $process, :type :$type, :f :$method, :value ${value:-nil}}"
	done
}

# A queue that says "empty" while it holds 82.
false_empty() {
	events '0 invoke enqueue 82' '0 ok enqueue 82' '1 invoke dequeue' '2 invoke enqueue 7' \
		'1 ok dequeue' '2 ok enqueue 7' '0 invoke dequeue' '0 ok dequeue 82'
}

# fifo COUNT: a queue's history in fastlin's columns, with COUNT values in and out.
fifo() {
	awk -v count="$1" 'BEGIN {
		print "# queue"
		for (i = 1; i <= count; i++)
			printf "enq %d %d %d\ndeq %d %d %d\n", i, 4 * i, 4 * i + 3, i, 4 * i + 2, 4 * i + 5
	}'
}
