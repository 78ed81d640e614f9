#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# causalmon show and causalmon order.
# shellcheck disable=SC2154,SC2016

load report

@test "show draws every operation, with its line" {
	false_empty >q.edn
	tool 0 show q.edn
	diff - <(echo "$output") <<-'END'
		q.edn: 4 operations

		  line  process  operation           time ->
		  1     0        enqueue(82)         |-----------|
		  3     1        dequeue() -> empty                |-----------|
		  4     2        enqueue(7)                        |-----------|
		  7     0        dequeue() -> 82                                 |-----------|
	END
}

@test "show pages a long history, and each page fits 80 columns" {
	fifo 20000 >long.log
	"$CAUSALMON" show long.log >out
	[ "$(awk '$1 ~ /^[0-9]+$/ { print $1 }' out | sort -u | wc -l)" -eq 40000 ]
	[ "$(wc -L <out)" -le 80 ]
}

@test "on a terminal, show stops and says how to go on" {
	fifo 200 >long.log
	on_terminal show long.log
	[[ $output == *"300 more: go on with --from 102"* ]]
	on_terminal show --all long.log
	[[ $output == *"dequeue() -> 200"* && $output != *more:* ]]
}

@test "show starts from an operation, or centres on it" {
	fifo 200 >long.log
	tool 0 show --json --from 102 -n 3 long.log
	rows_hold 'map(.id) == ["102", "103", "104"]'
	tool 0 show --around 102 -n 3 long.log
	[[ $output == *$'\n  101 '*$'\n> 102 '*$'\n  103 '* ]]
}

@test "show picks by lane, by key and by being pending" {
	events '0 invoke write ["a" 1]' '1 invoke write ["b" 2]' '0 ok write ["a" 1]' >keys.edn
	tool 0 show --json --lane 1 keys.edn
	rows_hold 'map(.id) == ["2"]'
	tool 0 show --json --independent --key '"a"' keys.edn
	rows_hold 'map(.id) == ["1"]'
	tool 0 show --json --pending keys.edn
	rows_hold 'map(.id) == ["2"]'
	tool 0 show --lane 9 keys.edn
	[[ $output == *"1 pending"*"No operation matches."* ]]
	tool 2 show --lane 1 --around 1 keys.edn
	[[ $stderr == *"leaves out operation 1"* ]]
}

@test "show refuses a missing file, a second file and an unknown id" {
	false_empty >q.edn
	tool 2 show missing.edn
	[[ $stderr == *missing.edn* ]]
	tool 2 show q.edn q.edn
	tool 2 show --from 2 q.edn
	[[ $stderr == *"q.edn: no operation has the id '2'"* ]]
}

@test "order answers precedes, follows or concurrent" {
	false_empty >q.edn
	tool 0 order q.edn 1 3
	[ "$output" = precedes ]
	tool 0 order q.edn 7 4
	[ "$output" = follows ]
	tool 0 order --json - 3 4 <q.edn
	rows_hold '. == [{a: "3", b: "4", order: "concurrent"}]'
}

@test "order refuses a pending operation, an unknown id and a missing one" {
	events '0 invoke write 1' '0 ok write 1' '1 invoke read' >r.edn
	tool 2 order r.edn 1 3
	[[ $stderr == *"operation 3 has no response"* ]]
	tool 2 order r.edn 1 99
	[[ $stderr == *99* ]]
	tool 2 order r.edn 1
}

@test "order takes the ids that show prints for a recording, under each variant" {
	for variant in fainc striped collect; do
		tool 0 stress ck-ring --variant $variant --threads 8 --ops 20 --rounds 1 -o run.cmon
		tool 0 show run.cmon
		[[ $output == *"($variant, external placement)"* ]]
		mapfile -t ids < <(awk '$1 ~ /^1\.[0-9]+$/ && !seen[$1]++ { print $1 }' <<<"$output")
		tool 0 order run.cmon "${ids[0]}" "${ids[-1]}"
		[ "$output" = precedes ]
		tool 0 order run.cmon "${ids[-1]}" "${ids[0]}"
		[ "$output" = follows ]
	done
}

@test "every command warns of a file that was cut short" {
	"$CAUSALMON" stress mutex-queue --rounds 1 -o whole.cmon
	head -c -1 whole.cmon >cut.cmon
	for command in show check 'export --format edn'; do
		# shellcheck disable=SC2086
		"$CAUSALMON" $command cut.cmon >out 2>warning || [ $? -eq 3 ]
		grep 'cut.cmon: warning: the file was cut short' warning
	done
}
