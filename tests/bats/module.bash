# SPDX-License-Identifier: GPL-2.0 OR MIT
# Runs the programs of tests/guest/. Each holds many checks, since a bats case is costly in a guest.
# shellcheck shell=bash

programs=$BATS_TEST_DIRNAME/../../../build/tests

# guest_tests NAME...: runs each tests/guest/NAME_test, even after one has failed.
guest_tests() {
	local name failed=0

	for name; do
		"$programs/guest/${name}_test" 3>&- || failed=1
	done
	return $failed
}
