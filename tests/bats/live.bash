# SPDX-License-Identifier: GPL-2.0 OR MIT
# What the tests of live systems share, on the host and in the guest.
# shellcheck disable=SC2034,SC2154

bats_require_minimum_version 1.5.0

project=$(realpath "${BASH_SOURCE[0]%/*}/../..")
causalmon=$(realpath "${CAUSALMON:-$project/build/causalmon}")
workload=${causalmon%/*}/tests/live/workload
export causalmon workload LC_ALL=C

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	started=()
}

teardown() {
	((${#started[@]})) || return 0
	{ kill -KILL "${started[@]}" && wait "${started[@]}"; } 2>/dev/null || true
}

# Runs a command beside the test, which ends it at the latest. $! is its pid.
start() {
	"$@" 3>&- &
	started+=($!)
}

# ends_with STATUS PID
ends_with() {
	local status=0 i

	wait "$2" || status=$?
	for i in "${!started[@]}"; do
		[ "${started[i]}" != "$2" ] || unset 'started[i]'
	done
	[ "$status" = "$1" ]
}

# Repeats a command until it succeeds. The limit only turns a hang into a failure.
eventually() {
	local end=$((SECONDS + 300))

	until "$@"; do
		((SECONDS < end)) || return 1
		sleep 0.05
	done
}

# sized SHORT LONG
sized() {
	if [[ ${CAUSALMON_SOAK-} ]]; then echo "$2"; else echo "$1"; fi
}

# holds FILE 'OPERATIONS RESPONSES REFUSALS whole|cut', which may be a pattern.
holds() {
	local counts

	counts=$("$workload" count "$1") && echo "$1 holds $counts" || return
	# shellcheck disable=SC2053
	[[ $counts == $2 ]]
}

# Each takes the options of "causalmon record". The small capacity makes writers wait.
two_processes_are_linearizable() {
	"$causalmon" record -o queue.cmon --capacity 64 "$@" -- "$workload" queue 1000 &&
		[[ $("$causalmon" check --json queue.cmon) == *'"linearizable"'*'"operations":2000'[,\}]* ]]
}

# kill_at_random program|recorder RUNS OPTION...
kill_at_random() {
	timeout $((300 + 10 * $2)) "$workload" kill "$1" "$2" killed.cmon \
		"$causalmon" record --quiet --capacity 512 "${@:3}"
}

# threads_share_lanes THREADS OPTION...
threads_share_lanes() {
	"$causalmon" record -o churn.cmon --lanes 8 --capacity 64 "${@:2}" -- "$workload" churn "$1" &&
		holds churn.cmon "$1 $1 0 whole"
}

# Needs the right to mount. The program must end, though nobody drains its lane any more.
fill_a_disk() {
	local status=0

	mkdir -p disk && mount -t tmpfs -o size=64k tmpfs disk || return
	"$causalmon" record -o disk/full.cmon --capacity 256 "$@" -- "$workload" flood 1 10000 \
		>refusals 2>messages || status=$?
	cp disk/full.cmon . && umount disk && cat messages &&
		[ $status = 2 ] && [ "$(<refusals)" -gt 0 ] &&
		[[ $(<messages) == *'No space left on device; recording has stopped'* ]] &&
		holds full.cmon '[1-9]* * 0 cut'
}
