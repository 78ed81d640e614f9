# SPDX-License-Identifier: GPL-2.0 OR MIT
# The tests and the demonstrations. Each installs the packages that it needs, then builds.

.PHONY: test quick soak demo vm-demo test-programs guest-programs

# Other areas add to these what their tests run: on the host, and in the guest.
test-programs: all unit-tests
guest-programs: lib-tests

test:
	@tests/run

quick:
	@tests/run --quick

soak:
	@tests/run --soak

# The demo has stand-ins for the third-party subjects, so it can do without their packages.
demo:
	@scripts/setup build || scripts/setup --check core
	@$(MAKE) -s $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(nproc)) KDIR=
	@scripts/demo

vm-demo:
	@tests/vm/run -- scripts/demo
