#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The module's tests can fail: each case plants one fault in a copy, and expects it to be reported.

. "$BATS_TEST_DIRNAME/../project/project.bash"

setup_file() {
	export copy=$BATS_FILE_TMPDIR/causalmon
	copy_sources "$copy"
}

# Builds the modules for the debug kernel, with the sed script $2 applied to the file $1.
plant() {
	planted=$1
	sed -Ei "$2" "$copy/$1"
	! cmp -s "$root/$1" "$copy/$1" || fail "the fault no longer applies to $1"
	"$copy/scripts/build-module" "$("$root/scripts/kernel" debug)/build" "$copy/build" \
		CAUSALMON_TESTS=y
}

teardown() {
	[[ -z ${planted-} ]] || cp "$root/$planted" "$copy/$planted"
}

# caught REPORT PROGRAM [SEEDS]: the guest fails on PROGRAM, and says what matches REPORT.
caught() {
	local options=(--no-build --no-load --kernel debug --cpus 2 --console console)

	[[ $1 == *kmemleak* ]] || options+=(--no-leak-check)
	# shellcheck disable=SC2016
	run ! "$root/tests/vm/run" "${options[@]}" --append panic_on_warn=1 -- \
		env -u CAUSALMON_SOAK CMOCKA_MESSAGE_OUTPUT=TAP CAUSALMON_MODULES="$copy/build" \
		sh -ec 'insmod "$CAUSALMON_MODULES/causalmon.ko"
			for seed in $(seq "$1"); do CAUSALMON_SEED=$seed "$0"; done' \
		"$root/$2" "${3:-1}" </dev/null
	grep -aE "$1" console - <<<"$output" || fail "$output"
}

@test "KUnit finds a ring that forgets an open operation" {
	plant module/core/admit.h 's/cmon_store\(entry, position \+ 1\)/(void)0/'
	caught '^not ok .*an_open_operation_does_not_pin_the_ring' tests/vm/kunit
}

@test "KUnit, with KASAN, finds a view whose count is trusted" {
	plant module/core/collect.h 's/lanes < op->view_lanes \?/true ?/'
	caught 'KASAN: slab-out-of-bounds|RIP: .*__asan_load' tests/vm/kunit
}

@test "the scribbler finds a bitmap that is trusted" {
	plant module/core/striped.h 's/(__u64 cells =) .*/\1 ~0ULL;/'
	caught 'KASAN: vmalloc-out-of-bounds|unable to handle page fault' build/tests/guest/fuzz_test 20
}

@test "the fuzzer finds a netlink attribute that is taken for granted" {
	plant module/netlink.c 's/GENL_REQ_ATTR_CHECK\(.*\)\)/false)/'
	caught 'KASAN: null-ptr-deref|NULL pointer dereference' build/tests/guest/fuzz_test 20
}

@test "fault injection, with kmemleak, finds a leak on an error path" {
	plant module/lane.c '/^err_free:/,/^err_/ s/kfree\(lane\)//'
	caught 'kmemleak found leaks' build/tests/guest/fault_test
}

@test "fault injection finds a charge that an error path keeps" {
	plant module/lane.c '/^err_uncharge:/,/^}/ s/cmon_quota_uncharge\(.*\)//'
	caught 'WARNING: .* cmon_quota_put' build/tests/guest/fault_test
}

@test "KASAN finds a reference that the drain does not take" {
	plant module/drain.c 's/kref_get\(.*\)//'
	caught 'KASAN: slab-use-after-free' build/tests/guest/drain_test
}

@test "lockdep finds a release without its lock" {
	plant module/drain.c '/^static long drain_ioctl/,/^}/ s/mutex_(un)?lock\(.*\)//'
	caught 'WARNING: .*module/drain\.c' build/tests/guest/drain_test
}

@test "UBSAN finds a variant past the end of its table" {
	plant module/core/layout.h 's/variant >= CMON_NR_VARIANTS/variant > CMON_NR_VARIANTS/'
	caught 'UBSAN: array-index-out-of-bounds' build/tests/guest/record_test
}

@test "pages that are not zeroed are found" {
	plant module/region.c 's/(alloc_pages_node\(node, REGION_GFP)/\1 ^ (node_of \&\& done ? __GFP_ZERO : 0)/'
	caught 'not ok .*nothing_shows_stale_memory' build/tests/guest/users_test
}

@test "a mapping that mprotect() can make writable is found" {
	plant module/region.c 's/vm_flags_clear\(vma, VM_MAYWRITE\)//'
	caught '^not ok .*only_cells_and_ones_own_mapped_lane' build/tests/guest/mmap_test
}
