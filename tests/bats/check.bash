# SPDX-License-Identifier: GPL-2.0 OR MIT
# What the tests of check and export share.
# shellcheck shell=bash disable=SC2034,SC2154

bats_require_minimum_version 1.5.0

setup() {
	causalmon=${CAUSALMON:-$BATS_TEST_DIRNAME/../../build/causalmon}
	cases=$BATS_TEST_DIRNAME/../histories
	public=$BATS_TEST_DIRNAME/../../../shared/histories
	cd "$BATS_TEST_TMPDIR" || return
}

# Prints a history from lines of "PROCESS TYPE F VALUE [MORE KEYS]".
edn() {
	printf '%s\n' "$@" | sed -E 's/^(\S+) (\S+) (\S+) (.*)/{:process \1 :type :\2 :f :\3 :value \4}/'
}

# Prints a linearizable queue history of $1 operations in fastlin's columns.
long_queue() {
	awk -v n="$1" 'BEGIN {
		print "# queue"
		for (i = 0; i < n; i++)
			print (i % 2 ? "deq" : "enq"), int(i / 2), 2 * i, 2 * i + 5
	}'
}

# Holds each file of the table $1/expected.tsv to its verdict, after an export if $2 names a format.
expect_verdicts() {
	local file verdict options wanted exports=0
	local -A files verdicts

	while IFS=$'\t' read -r file verdict options _; do
		[[ $file != '#'* ]] || continue
		file=$1/$file
		if (($# > 1)); then
			exports=$((exports + 1))
			"$causalmon" export --format "$2" "$file" >"$exports.$2" 2>/dev/null
			file=$exports.$2
		fi
		files[$options]+=$file$'\n'
		verdicts[$options]+="$file $verdict"$'\n'
	done <"$1/expected.tsv"
	((${#files[@]} > 3))
	for options in "${!files[@]}"; do
		mapfile -t wanted < <(printf %s "${files[$options]}")
		# shellcheck disable=SC2086
		"$causalmon" check --json $options "${wanted[@]}" | jq -r '"\(.file) \(.verdict)"' |
			diff <(printf %s "${verdicts[$options]}") -
	done
}
