#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# How a verdict is shown on a terminal, and as JSON.
# shellcheck disable=SC2154,SC2016

load report

@test "a counterexample is a timeline with lines, its culprit marked, and a sentence" {
	false_empty >q.edn
	tool 1 check q.edn
	[ "${lines[0]}" = "q.edn: violation (queue, 4 operations)" ]
	[[ $output == *$'\n  1 '*'enqueue(82) '*'|---'* ]]
	[[ $output == *$'\n> 3 '*'dequeue() -> empty '*'|==='* ]]
	[[ $output == *"dequeue returned empty"* && $output != *"enqueue(7)"* ]]
	[ "$(wc -L <<<"$output")" -le 80 ]
}

@test "lines are drawn in UTF-8 only if the locale has it" {
	events '0 invoke read' '0 ok read "é"' >r.edn
	LC_ALL=C.UTF-8 tool 1 check r.edn
	[[ $output == *'"é"'*┣━* ]]
	tool 1 check r.edn
	[[ $output == *'"\u00e9"'* ]]
	run -1 grep -P '[^ -~]' <<<"$output"
}

@test "colour is for a terminal without NO_COLOR" {
	false_empty >q.edn
	on_terminal check q.edn
	[[ $output == *$'\e[0;1;31mviolation'* ]]
	NO_COLOR=1 on_terminal check q.edn
	[[ $output == *violation* && $output != *$'\e[0'* ]]
}

@test "control characters in a name or a value never reach the terminal" {
	events '0 invoke read' '0 ok read "\u001b[2J\u009b\u202e"' >$'a\e[31m.edn'
	LC_ALL=C.UTF-8 tool 1 check $'a\e[31m.edn'
	[[ $output == 'a\x1b[31m.edn: violation'* ]]
	[[ $output != *$'\e'* && $output != *$'\xc2\x9b'* && $output != *$'\xe2\x80\xae'* ]]
}

@test "a long value in a counterexample runs on, within 80 columns" {
	events '0 invoke read' "0 ok read \"$(printf 'x%.0s' {1..150})END\"" >r.edn
	tool 1 check r.edn
	[[ $(tr -d ' \n' <<<"$output") == *xEND* ]]
	[ "$(wc -L <<<"$output")" -le 80 ]
}

@test "JSON marks one culprit among the counterexample's operations" {
	false_empty >q.edn
	tool 1 check --json q.edn
	rows_hold '.[0] | .verdict == "violation" and .model == "queue" and .operations == 4 and
		(.counterexample | map(select(.culprit).line)) == [3] and
		(.explanation | contains("82"))'
}

@test "the proving order is numbered, and need not be the order of calls" {
	events '0 invoke read' '1 invoke write 5' '1 ok write 5' '0 ok read 5' >r.edn
	tool 0 check --witness r.edn
	[[ $output == *"1.  line 2  write(5)"*"2.  line 1  read() -> 5"* ]]
	tool 0 check --witness --json r.edn
	rows_hold '.[0].witness | map(.line) == [2, 1]'
}

@test "JSON keeps every digit of a value" {
	events '0 invoke read' '0 ok read 1.23456789012' >r.edn
	tool 1 check --json r.edn
	rows_hold '.[0].counterexample[0].result == 1.23456789012'
}
