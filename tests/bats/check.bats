#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# causalmon check: verdicts, exit statuses, options, and input that is bad or hostile.
# shellcheck disable=SC2154

load check

# Runs check with 256 MiB of address space, which is less than a sanitizer needs to start.
capped() {
	[[ ${CAUSALMON_SANITIZED-} ]] || ulimit -v $((256 << 10))
	"$causalmon" check "$@"
}

repeat() {
	yes "$1" | tr -d '\n' | head -c "$2"
}

@test "each of the project's cases gets its verdict" {
	expect_verdicts "$cases"
}

@test "each public history gets its publisher's verdict" {
	[[ -d $public ]] || skip "the public histories are not beside the checkout"
	expect_verdicts "$public"
}

@test "over several files an error outranks a violation, and that outranks unknown" {
	edn ':causalmon info describe {:placement :unilateral}' '0 invoke read nil' >unsure.edn
	run -0 "$causalmon" check "$cases/nemesis-entries.edn"
	run -3 "$causalmon" check unsure.edn "$cases/nemesis-entries.edn"
	run -1 "$causalmon" check "$cases/stale-read.edn" unsure.edn
	run -2 "$causalmon" check missing "$cases/stale-read.edn" unsure.edn
	[[ $output == *'missing: cannot read it'*violation*unknown* ]]
}

@test "many files are reported in order, whatever their size or source" {
	for i in {1..140}; do
		printf '# stack\npush 1 1 2\npop %d 3 4\n' $((1 + i % 2)) >"$i.log"
	done
	long_queue 80000 >70.log
	run -1 --separate-stderr "$causalmon" check --json {1..139}.log - <140.log
	[[ $(jq -r .file <<<"$output" | xargs) == "$(echo {1..139}.log -)" ]]
	[[ $(jq -r '.verdict[:1]' <<<"$output" | tr -d '\n') == "$(repeat vl 140)" ]]
}

@test "JSON names the file, the verdict, the count and the counterexample's lines" {
	run -1 --separate-stderr "$causalmon" check --json - <"$cases/stale-read.edn"
	jq -en 'input | .file == "-" and .verdict == "violation" and .operations == 3 and
		any(.counterexample[]; .line == 5 and .method == "read" and .result == 21)' <<<"$output"
}

@test "an empty history passes with a warning" {
	run -0 --separate-stderr "$causalmon" check - </dev/null
	[[ $output == *linearizable* && $stderr == *warning*empty* ]]
}

@test "bad input names the file, the line and the cause" {
	edn '0 invoke read nil' '1 ok read 1' >orphan.edn
	run -2 --separate-stderr "$causalmon" check orphan.edn
	[[ -z $output && $stderr == *'orphan.edn:2: a response with no invocation'* ]]
	edn '0 invoke read nil' '1 invoke frob 1' '1 fail frob 1' >frob.edn
	run -2 "$causalmon" check --model register frob.edn
	[[ $output == *frob.edn:2:*frob* ]]
	run -2 "$causalmon" check .
	[[ $output == *'Is a directory'* ]]
}

@test "bad usage names the cure" {
	cp "$cases/stale-read.edn" h.edn
	while IFS='|' read -r options cure; do
		read -ra words <<<"$options"
		run -2 "$causalmon" check "${words[@]}" </dev/null
		[[ $output == *"$cure"* ]]
	done <<-'END'
		|needs a history file
		--model qeueu h.edn|did you mean 'queue'
		--model ./none.so h.edn|cannot load the model
		--memory 5x h.edn|such as 512M
		--initial [1 h.edn|needs one EDN value
		- -|can be read only once
		--html page.html h.edn h.edn|check them one by one
	END
}

@test "--initial takes a number, or a word with or without its quotes" {
	edn '0 invoke read nil' '0 ok read 0' >number.edn
	edn '0 invoke read nil' '0 ok read "x"' >string.edn
	run -1 "$causalmon" check --model register number.edn
	run -0 "$causalmon" check --model register --initial 0 number.edn
	run -1 "$causalmon" check --model register --initial y string.edn
	for word in x :x '"x"'; do
		run -0 "$causalmon" check --model cas-register --initial "$word" string.edn
	done
}

@test "--nil-reads any lets a read of nil fit" {
	run -0 "$causalmon" check --nil-reads any "$cases/nil-read-after-write.edn"
}

@test "--capacity decides whether full was true" {
	edn '0 invoke enqueue 1' '0 ok enqueue 1' '0 invoke enqueue 2' '0 ok enqueue :full' >full.edn
	run -3 "$causalmon" check full.edn
	run -0 "$causalmon" check --capacity 1 full.edn
	run -1 "$causalmon" check --capacity 2 full.edn
}

@test "pairs without --independent get a hint" {
	run "$causalmon" check --model register "$cases/independent-keys.edn"
	[[ $status != 0 && $output == *--independent* ]]
}

@test "--witness prints an order, and --html writes a page" {
	run -0 --separate-stderr "$causalmon" check --witness --json --html page.html \
		"$cases/info-write-lands-later.edn"
	jq -en 'input | .witness | length > 2' <<<"$output"
	grep -q '</html>' page.html
	run -2 "$causalmon" check --html nowhere/page.html "$cases/stale-read.edn"
}

@test "a long history reads alike from a file and from a pipe" {
	long_queue 100000 >long.log
	run -0 "$causalmon" check - <long.log
	[[ $output == "$(long_queue 100000 | "$causalmon" check -)" && $output == *100,000* ]]
}

@test "hostile nesting and sizes are refused under a 256 MiB cap" {
	for start in '{:value ' '{"value":' '0 :invoke :write '; do
		for unit in '[' '[],'; do
			{ echo -n "${start}["; repeat "$unit" 3000000; } >hostile
			run -2 capped hostile
			[[ $output == *hostile:1:*limit* ]]
		done
	done
	echo '{:value "' >hostile
	truncate -s 100M hostile
	run -2 capped hostile
	[[ $output == *'limit of 16 MiB'* ]]
	truncate -s 5G hostile
	run -2 capped hostile
	[[ $output == *'limit of 4 GiB'* ]]
}

@test "an endless stream that is no history is refused at its start" {
	run -2 capped /dev/zero
	[[ $output == *'expected a history'* ]]
	run -2 capped - < <(yes)
	[[ $output == *'expected a history'* ]]
}
