#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# causalmon as a user gets it: from a clone that is then deleted, and from the Debian packages.

load ../project/project

setup_file() {
	export packages=$root/build/deb
	make -sC "$root" deb
}

# With the tool on PATH and the libraries known to pkg-config.
main_job_works() {
	run -1 causalmon stress moodycamel --time 120
	readme_example >example.c
	# shellcheck disable=SC2046
	cc -o example example.c $(pkg-config --cflags --libs causalmon)
	./example
}

@test "lintian finds no error in the packages" {
	lintian --fail-on error "$packages"/*.changes
}

@test "installed from a clone in a folder with a space, it works with the clone gone" {
	git clone -q "file://$root" "a clone"
	make -sC "a clone" KDIR= PREFIX="$PWD/prefix" all install
	rm -rf "a clone"
	export PATH=$PWD/prefix/bin:$PATH PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig
	main_job_works
}

@test "in the guest the packages install, DKMS's module loads, and only the group may record" {
	readme_example >"$packages/example.c"
	"$root/tests/vm/run" --no-load --timeout 3600 -- \
		"$BATS_TEST_DIRNAME/install-packages" "$packages" "$("$root/scripts/kernel" 6.1)/build"
}
