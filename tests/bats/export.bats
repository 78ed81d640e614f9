#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# causalmon export: verdicts survive it, and other tools can read what it writes.
# shellcheck disable=SC2154

load check

@test "each case keeps its verdict through EDN and through JSON" {
	expect_verdicts "$cases" edn
	expect_verdicts "$cases" json
}

@test "each public history keeps its verdict through EDN and through JSON" {
	[[ -d $public ]] || skip "the public histories are not beside the checkout"
	expect_verdicts "$public" edn
	expect_verdicts "$public" json
}

@test "a recording of each variant keeps its verdict and its count" {
	for variant in fainc striped collect; do
		"$causalmon" stress mutex-queue --backend embedded --variant $variant --threads 3 \
			--ops 50 --rounds 1 -o run.cmon
		source=$("$causalmon" check --json - <run.cmon)
		[[ $source == *linearizable* ]]
		for format in edn json; do
			"$causalmon" export --format $format -o copy run.cmon
			[[ $("$causalmon" check --json - <copy) == "$source" ]]
		done
	done
}

@test "fastlin's tie rule survives" {
	printf '# queue\nenq 1 0 1\nenq 2 1 2\ndeq 2 2 3\ndeq 1 3 4\n' >ties.log
	"$causalmon" export --format json -o ties.json ties.log
	run -1 "$causalmon" check ties.json
}

@test "JSON is one array in which each process does one thing at a time" {
	long_queue 50 | "$causalmon" export --format json - >queue.json
	jq -en 'input | map(select(.process | numbers)) | length == 100 and (group_by(.process) |
		all(map(.type) | join(" ") | test("^(invoke ok ?)+$")))' queue.json
}

@test "a keyword stays apart from a string of the same letters" {
	edn '0 invoke write :a' '0 ok write :a' '0 invoke read nil' '0 ok read "a"' |
		"$causalmon" export --format json -o twins.json -
	run -1 "$causalmon" check twins.json
}

@test "a trace has a slice for each operation, and none overlap on a track" {
	long_queue 50 | "$causalmon" export --format perfetto - >trace.json
	jq -en 'input.traceEvents | map(select(.ph == "X")) | length == 50 and (group_by(.tid) |
		all([.[:-1], .[1:]] | transpose | all(.[0].ts + .[0].dur < .[1].ts)))' trace.json
}

@test "a bad source writes nothing, and spares the older file" {
	edn '0 invoke read nil' '1 ok read 1' >bad.edn
	echo older >out
	run -2 --separate-stderr "$causalmon" export --format edn bad.edn
	[[ -z $output && $stderr == *bad.edn:2:* ]]
	run -2 "$causalmon" export --format json -o out bad.edn
	[[ $(<out) == older ]]
}

@test "a missing format and a full disk are errors" {
	run -2 "$causalmon" export "$cases/stale-read.edn"
	run -2 "$causalmon" export --format edn -o /dev/full "$cases/stale-read.edn"
}
