#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The manual's "sh" blocks, which take minutes, need the module or change the system, all run.

. "$BATS_TEST_DIRNAME/../project/project.bash"

# Each block becomes a file, PAGE.NUMBER. The tests share one checkout, and so its build.
setup_file() {
	local page name n

	((EUID == 0)) || skip "a throw-away copy of the system needs root"
	make -sC "$root" build/tests/live/workload
	cd "$BATS_FILE_TMPDIR" || return
	copy_sources reader/causalmon
	mkdir blocks
	while read -r page; do
		name=${page#"$root/"} name=${name#Documentation/} name=${name//\//-}
		for ((n = 1; ; n++)); do
			[ -n "$(blocks sh "$page" $n)" ] || break
			blocks sh "$page" $n | sed -f "$BATS_TEST_DIRNAME/departures.sed" >"blocks/$name.$n"
		done
	done < <(pages)
}

setup() {
	cd "$BATS_FILE_TMPDIR" || return
}

follow() {
	"$BATS_TEST_DIRNAME/in-copy" "$BATS_TEST_DIRNAME/follow-manual" "$@"
}

@test "a failure in a pipe or in the guest is noticed, and so is a folder that sudo leaves" {
	echo 'causalmon-absent | cat' >piped
	echo 'sudo modprobe causalmon' >uninstalled
	echo 'sudo mkdir left' >untidy
	run -1 follow piped uninstalled untidy
	rmdir reader/causalmon/left
	[[ $output == *"127 from causalmon-absent"*"1 from sudo modprobe"*"write: "*/left ]]
}

@test "each way of installing works on a system that has seen no other" {
	for block in blocks/installing.rst.*; do
		follow "$block"
	done
}

@test "once installed, every other block runs" {
	# Left to the guest, the torture module would take a quarter of an hour to compile.
	printf '%s\n' 'make all torture' 'sudo make install' >install
	mapfile -t others < <(find blocks -type f ! -name 'installing.*' | sort)
	((${#others[@]}))
	follow install "${others[@]}"
}
