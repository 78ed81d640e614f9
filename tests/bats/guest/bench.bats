#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# Benchmarks through the module, in the default guest of four CPUs on two nodes.
# shellcheck disable=SC2154

load ../report

@test "bench scaling has figures for both nodes, by ioctl and mapped" {
	for backend in ioctl mapped; do
		tool 0 bench --json --backend $backend --variant fainc,striped,collect --threads 2 \
			--pin compact,spread --ops 100 --rounds 2 --warm-up 0
		rows_hold "all(.backend == \"$backend\") and
			map(.nodes | map(.node)) == [[0], [0], [0], [0, 1], [0, 1], [0, 1]]"
	done
}

# Not clock: single steps that are slower than the tick never get through the vDSO's retry loop.
@test "the mapped backend executes the very instructions of the embedded one" {
	run -0 --separate-stderr "${CAUSALMON%/*}/tests/bench/yardsticks/yardsticks" --json \
		--variant fainc --variant striped --variant collect instructions
	rows_hold 'length == 3 and all(.mapped == "identical" and .["1_lane"] > 20)'
}
