#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The manual's example of kernel code.
# shellcheck disable=SC2154

. "$BATS_TEST_DIRNAME/project.bash"

@test "the example module builds with the Kbuild that the manual gives" {
	# The guest's modules stand in for those of "make torture", which are built alike.
	make -sC "$root" build/vm/6.1/causalmon.ko
	mkdir -p checkout/build client
	ln -s "$root"/{uapi,module} checkout
	ln -s "$root/build/vm/6.1" checkout/build/torture
	cp "$root/Documentation/examples/kernel_client.c" client
	sed -n '/^   obj-m/,/^$/s/^   //p' "$root/Documentation/kernel-code.rst" >client/Kbuild
	make -sC "$("$root/scripts/kernel" 6.1)/build" M="$PWD/client" CAUSALMON="$PWD/checkout" \
		KCFLAGS=-Werror modules
	[ "$(modinfo -F depends client/kernel_client.ko)" = causalmon ]
}
