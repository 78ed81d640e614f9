#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# scripts/setup where there is no apt, so that it goes by headers and commands.

. "$BATS_TEST_DIRNAME/project.bash"

# Sets $path to a folder of this machine's commands, less apt-get and those that are named.
hide() {
	mkdir bin
	ln -s /usr/bin/* bin
	env -C bin rm -f apt-get "$@"
	path=$PWD/bin
}

@test "without apt, what is installed is found, and the tool needs no C++ compiler" {
	hide c++ g++
	run -0 env PATH="$path" "$root/scripts/setup" core
	[ -z "$output" ]
}

@test "without apt, a missing command and a missing header are named" {
	hide make
	run -2 env PATH="$path" CC='cc -nostdinc' "$root/scripts/setup" core
	[[ $output == *"please install what Debian calls: libc6-dev "*" make" ]]
}

@test "no library's package is looked for as a command" {
	grep -v '^[#=]' "$root/scripts/packages.txt" | grep -oP '\s\Klib\S+' >libraries
	grep -oP '^=\t\K\S+' "$root/scripts/packages.txt" >known
	run -1 grep -vxFf known libraries
}

@test "the demo goes on without a package that only third-party subjects need" {
	hide g++
	run -0 env PATH="$path" make -sC "$root" demo
	[[ $output == *"what Debian calls: g++"*": violation ("* ]]
}
