#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# What every subcommand has in common: help, suggestions, messages and completion.

bats_require_minimum_version 1.5.0

setup() {
	causalmon=${CAUSALMON:-$BATS_TEST_DIRNAME/../../build/causalmon}
	cd "$BATS_TEST_TMPDIR" || return
}

commands() {
	"$causalmon" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
}

completions() {
	# shellcheck source=dist/completion/causalmon
	. "$BATS_TEST_DIRNAME/../../dist/completion/causalmon"
	COMP_WORDS=(causalmon "$@")
	COMP_CWORD=$#
	_causalmon "$causalmon" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
	echo "${COMPREPLY[*]}"
}

@test "help lists the commands in order" {
	commands | sort -c
	[[ $(commands | xargs) == *check*export*order*show*stress* ]]
}

@test "no command is a usage error, with help on standard error" {
	run -2 --separate-stderr "$causalmon"
	[ -z "$output" ]
	# shellcheck disable=SC2154
	[[ $stderr == Usage:* ]]
}

@test "the version is the one that DKMS and Debian know" {
	run -0 "$causalmon" --version
	grep -qF "PACKAGE_VERSION=\"${output#causalmon }\"" "$BATS_TEST_DIRNAME/../../dkms.conf"
	head -n1 "$BATS_TEST_DIRNAME/../../debian/changelog" | grep -qF "(${output#causalmon })"
}

@test "every command has help with an example, by either spelling" {
	for command in $(commands); do
		run -0 "$causalmon" "$command" --help
		[[ ${output,,} == *"usage: causalmon $command"*example*"causalmon "* ]]
		[ "$output" = "$("$causalmon" help "$command")" ]
	done
}

@test "every command refuses an option that it does not know" {
	for command in $(commands); do
		run -2 "$causalmon" "$command" --no-such-thing
		[[ $output == *"unknown option '--no-such-thing'"* ]]
	done
}

@test "a typo in a command, an option or a choice gets the nearest name" {
	run -2 "$causalmon" chekc
	[[ $output == *"did you mean 'check'?"* ]]
	run -2 "$causalmon" stress --treads=2
	[[ $output == *"unknown option '--treads'; did you mean '--threads'?"* ]]
	run -2 "$causalmon" stress ck-ring --variant stripped
	[[ $output == *"did you mean 'striped'?"* ]]
}

@test "a word that is like no command gets no guess" {
	run -2 "$causalmon" frobnicate
	[[ $output == *"'causalmon --help' lists them" ]]
}

@test "a missing value, an unwanted one and a short option in a cluster are each named" {
	run -2 "$causalmon" stress ck-ring --threads
	[[ $output == *"a value must follow option '--threads'"* ]]
	run -2 "$causalmon" check --json=1
	[[ $output == *"no value may follow option '--json'"* ]]
	run -2 "$causalmon" check --json -Zz
	[[ $output == *"unknown option '-Z'"* ]]
}

@test "numbers and seconds are whole words in range" {
	for value in '' -1 ' 2' 2x 0 0x 18446744073709551616; do
		run -2 "$causalmon" stress ck-ring --threads "$value"
		[[ $output == *"takes a whole number from"* ]]
	done
	for value in '' -1 0 nan inf 1s; do
		run -2 "$causalmon" stress ck-ring --time "$value"
		[[ $output == *"takes a positive number of seconds"* ]]
	done
}

@test "help explains a study of bench, and takes no second command" {
	run -0 "$causalmon" help bench detection
	[ "$output" = "$("$causalmon" bench detection --help)" ]
	run -2 "$causalmon" help bench detecton
	[[ $output == *"did you mean 'detection'"* ]]
	run -2 "$causalmon" help record check
	[[ $output == *"'check' is a second" ]]
}

@test "control characters in a message are escaped" {
	run -2 "$causalmon" $'\e[2Jboom\xc2\x9b'
	[[ $output == *"'\\x1b[2Jboom\\u009b'"* ]]
	run -2 "$causalmon" $'turned\xe2\x80\xaeround'
	[[ $output == *"'turned\\u202eround'"* ]]
	run -2 "$causalmon" check $'two\nlines\x9b\xc3\xa9'
	[[ $output == 'causalmon: two\x0alines\x9b'$'\xc3\xa9: '* ]]
}

@test "output that cannot be written is an error" {
	# shellcheck disable=SC2016
	run -2 sh -c '"$0" --help >/dev/full' "$causalmon"
	[[ $output == *"cannot write to standard output: No space left on device" ]]
}

@test "a closed standard descriptor stays unusable, and no other file takes its place" {
	echo '# queue' >empty.log
	"$causalmon" export --format json -o open.json empty.log
	"$causalmon" export --format json -o closed.json empty.log 2>&-
	cmp open.json closed.json
	# shellcheck disable=SC2016
	run -2 sh -c '"$0" stress mutex-queue --rounds 1 >&-' "$causalmon"
	[[ $output == *"cannot write to standard output"* ]]
	# shellcheck disable=SC2016
	run -2 sh -c '"$0" record -o - -- touch ran >&-' "$causalmon"
	[ ! -e ran ]
	# shellcheck disable=SC2016
	run -2 sh -c '"$0" check --model queue - <&-' "$causalmon"
}

@test "no command puts a page or an export in the place of its history" {
	"$causalmon" stress mutex-queue --rounds 1 --ops 10 -o run.cmon
	cp run.cmon kept.cmon
	for command in 'check --html ./run.cmon run.cmon' 'export --format edn -o ./run.cmon run.cmon' \
		'check --html run.cmon -' 'export --format edn -o run.cmon -' \
		'stress mutex-queue --rounds 1 -o new.cmon --html ./new.cmon'; do
		# shellcheck disable=SC2086
		run -2 "$causalmon" $command <run.cmon
		[[ $output == *"would overwrite the history"* ]]
	done
	cmp run.cmon kept.cmon
	mkdir pages
	"$causalmon" stress mutex-queue --rounds 1 --ops 10 -o new --html pages/new
}

@test "bash completes commands, options, choices and subjects" {
	[ "$(completions str)" = stress ]
	[[ $(completions check --indep) == --independent* ]]
	[ "$(completions stress --variant s)" = striped ]
	[ "$(completions bench d)" = detection ]
	[ "$(completions stress ck-r)" = ck-ring ]
}
