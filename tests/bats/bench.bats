#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# causalmon bench scaling, and the yardsticks. No test here depends on how long anything takes.
# shellcheck disable=SC2154,SC2016,SC2030,SC2031

load report

quick=(--ops 100 --rounds 2 --warm-up 0)

@test "by default bench measures scaling as the paper does, up to all CPUs" {
	tool 0 bench --json --variant fainc --threads 1
	rows_hold '.[0] | .ops == 10000 and .rounds == 10 and (.backend | test("mapped|embedded"))'
	tool 0 bench --json "${quick[@]}"
	rows_hold --argjson cpus "$(nproc)" '(map(.threads) | min == 1 and max == $cpus) and
		(map(.variant) | contains(["fainc", "striped", "collect"]))'
}

@test "a row's interval holds its mean, and its nodes hold its threads" {
	tool 0 bench scaling --json --variant striped,collect --threads 3,1 --ops 500
	rows_hold 'map([.variant, .threads]) ==
		[["striped", 1], ["collect", 1], ["striped", 3], ["collect", 3]]'
	rows_hold 'all(.ns_per_event > 0 and .slowest_ms >= .mean_ms and
		.ns_per_event_low <= .ns_per_event and .ns_per_event <= .ns_per_event_high and
		.mean_ms_low <= .mean_ms and .mean_ms <= .mean_ms_high and
		(.nodes | map(.threads) | add) == .threads)'
}

@test "64 threads on one allowed CPU run, and are flagged" {
	cpu=$(taskset -cp $$ | grep -o '[0-9]*$')
	run -0 taskset -c "$cpu" "$CAUSALMON" bench --variant collect --threads 1,64 "${quick[@]}"
	[[ $output == *"1 CPU on 1 NUMA node"*" 64  * "*"* oversubscribed"* ]]
	[[ $output != *" 1  * "* ]]
}

@test "--csv has a header and a line for each row" {
	tool 0 bench --csv --variant fainc --threads 1,2 --pin compact,spread "${quick[@]}"
	[[ ${lines[0]} == variant,backend,threads,ns_per_event,* && ${#lines[@]} -eq 5 ]]
	[ "$(awk -F, '{ print NF }' <<<"$output" | sort -u | wc -l)" -eq 1 ]
}

@test "--save keeps figures, topology and plot" {
	command -v gnuplot >/dev/null || skip "gnuplot is not installed"
	tool 0 bench --save 'my results' --plot one.png --threads 1,2 "${quick[@]}"
	[[ $stderr != *warning* ]]
	cd 'my results'
	diff scaling.txt - <<<"$output"
	[ "$(wc -l <scaling.csv)" -eq $(($(jq -c .threads scaling.json | wc -l) + 1)) ]
	jq -en --argjson cpus "$(nproc)" '[input.nodes[].cpus[]] | length == $cpus' topology.json
	grep -q striped scaling.svg
	[[ $(head -c 4 ../one.png) == ?PNG ]]
}

@test "an output that cannot be made is refused before anything is measured" {
	echo old >old.svg
	touch file
	tool 2 bench --plot plot.gif
	[[ -z $output && $stderr == *".svg or .png"* ]]
	tool 2 bench --plot missing/plot.svg
	[[ -z $output && $stderr == *missing/plot.svg* ]]
	tool 2 bench --save file
	[[ -z $output && $stderr == *"Not a directory"* ]]
	run -2 env PATH=/nonexistent "$CAUSALMON" bench --plot old.svg
	[[ $output == *gnuplot-nox* && $(<old.svg) == old ]]
}

@test "bad options are refused with their cause" {
	while IFS='|' read -r options cause; do
		# shellcheck disable=SC2086
		tool 2 bench $options
		[[ -z $output && $stderr == *"$cause"* ]]
	done <<-'END'
		--threads 0|from 1 to 1024, not '0'
		--threads 1,,2|not ''
		--threads 1025|not '1025'
		--variant stripd|did you mean 'striped'
		--ops 0|--ops takes
		--rounds 1|from 2 to
		--pin far|compact, spread
		--json --csv|just one of
		scalling|did you mean 'scaling'
		scaling extra|unexpected 'extra'
	END
}

@test "a row that cannot fit in memory is refused, not attempted" {
	tool 2 bench --variant collect --threads 1024 --ops 1000000
	[[ $stderr == *"not enough memory; lower --ops"* ]]
}

@test "a backend that needs the module says so" {
	[ ! -e /dev/causalmon ] || skip "the module is loaded"
	tool 2 bench --backend ioctl
	[[ $stderr == *"cannot use the ioctl backend"* && ${#stderr_lines[@]} -eq 1 ]]
}

@test "progress is shown on a terminal, and nowhere else" {
	on_terminal bench --variant fainc --threads 1 "${quick[@]}"
	[[ $output == *"%  1 thread"* ]]
	tool 0 bench --variant fainc --threads 1 "${quick[@]}"
	[ -z "$stderr" ]
}

yardsticks() {
	run -0 --separate-stderr "${CAUSALMON%/*}/tests/bench/yardsticks/yardsticks" --json "$@"
	echo "$output"
}

@test "every yardstick runs" {
	yardsticks --ops 64 --rounds 1 --events 2000 events lanes queries
	rows_hold 'map(select(.variant == "collect")) |
		any(.logger == "floor") and any(.to_floor > 0) and any(.ns_16_lanes) and any(.ns_long)'
}

@test "a counter variant takes at most 64 bytes of log an operation" {
	yardsticks bytes
	rows_hold 'map(select(.variant != "collect") | .bytes_16_lanes) |
		length >= 2 and all(. > 0 and . <= 64)'
}

@test "an added lane adds no instruction to FAInc, where it adds some to Collect" {
	[ -z "${CAUSALMON_SANITIZED-}" ] || skip "a sanitizer adds its own instructions"
	yardsticks --variant fainc --variant collect instructions
	rows_hold 'map([.["2_lanes"] - .["1_lane"], .["3_lanes"] - .["2_lanes"]]) |
		.[0] == [0, 0] and (.[1] | add > 0)'
}
