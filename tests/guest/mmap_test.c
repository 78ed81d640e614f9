// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What may be mapped and how, and what a client can do to a mapping afterwards. */
#include <fcntl.h>
#include <sys/resource.h>

#include "snapshot.h"

static int try_map(int fd, uint64_t offset, uint64_t size, int protection, int flags)
{
	void *memory = mmap(NULL, size, protection, flags, fd, (off_t)offset);

	return memory == MAP_FAILED ? -errno : munmap(memory, size);
}

/* Neither by mmap(), nor by mprotect(), nor as a debugger would. */
static void assert_never_writable(const struct monitor *mon, int fd, uint64_t offset)
{
	void *memory = map(fd, offset, PAGE, PROT_READ);
	int own_memory = MUST(open("/proc/self/mem", O_RDWR));

	assert_rejected(mon, EACCES, try_map(fd, offset, PAGE, READ_WRITE, MAP_SHARED));
	assert_rejected(mon, EACCES, mprotect(memory, PAGE, READ_WRITE) ? -errno : 0);
	assert_rejected(mon, EIO, pwrite(own_memory, "x", 1, (off_t)memory) < 0 ? -errno : 0);
}

static void only_cells_and_ones_own_mapped_lane_are_writable(void **state)
{
	struct monitor mon = MONITOR();
	struct lane by_ioctl = join(&mon, 0), mapped = join(&mon, CMON_JOIN_MAPPED);
	struct cmon_lane_header *header = map_lane(&mon, mapped, READ_WRITE);
	uint64_t *counter = map_cells(&mon, READ_WRITE) + mon.layout.first_cell;

	assert_never_writable(&mon, mon.fd, 0);
	assert_never_writable(&mon, mon.fd, lane_offset(&mon, mapped.number));
	assert_never_writable(&mon, by_ioctl.fd, lane_offset(&mon, by_ioctl.number));

	header->refused = 5;
	assert_int_equal(stats_of(&mon).refused, 5);
	record(by_ioctl, 3);
	assert_int_equal(*counter, 6);
}

static void an_ioctl_only_monitor_is_never_writable(void **state)
{
	struct monitor mon = MONITOR(.flags = CMON_CONFIG_IOCTL_ONLY);
	struct lane lane = join(&mon, 0);

	assert_rejected(&mon, EACCES, try_join(&mon, CMON_JOIN_MAPPED));
	assert_never_writable(&mon, mon.fd, mon.layout.cells_offset);
	assert_never_writable(&mon, mon.fd, lane_offset(&mon, 0));
	assert_never_writable(&mon, lane.fd, lane_offset(&mon, 0));
}

static void a_mapping_is_shared_and_lies_within_one_part(void **state)
{
	struct monitor mon = MONITOR(.capacity = 256);
	struct lane lane = join(&mon, CMON_JOIN_MAPPED), next = join(&mon, CMON_JOIN_MAPPED);
	uint64_t start = lane_offset(&mon, 0), size = mon.layout.lane_size;
	const struct {
		int fd;
		uint64_t offset, size;
	} outside[] = {
		{ mon.fd, 0, mon.layout.control_size + 1 },
		{ mon.fd, mon.layout.cells_offset, mon.layout.cells_size + 1 },
		{ mon.fd, start + PAGE, size },
		{ mon.fd, lane_offset(&mon, 2), PAGE },
		{ mon.fd, start + (size << 32), PAGE },
		{ lane.fd, start, size + 1 },
		{ lane.fd, start + size, PAGE },
		{ next.fd, start, 2 * size },
	};

	for (size_t i = 0; i < ARRAY_SIZE(outside); i++)
		assert_rejected(&mon, ENXIO,
				try_map(outside[i].fd, outside[i].offset, outside[i].size,
					PROT_READ, MAP_SHARED));
	assert_rejected(&mon, EINVAL, try_map(mon.fd, 0, PAGE, PROT_READ, MAP_PRIVATE));
	assert_rejected(&mon, EINVAL, try_map(lane.fd, start, size, READ_WRITE, MAP_PRIVATE));
	assert_rejected(&mon, ENODEV, try_map(device(), 0, PAGE, PROT_READ, MAP_SHARED));
	MUST(try_map(lane.fd, start + PAGE, size - PAGE, READ_WRITE, MAP_SHARED));
}

static void a_mapping_can_move_split_and_be_dropped_but_not_grow(void **state)
{
	struct monitor mon = MONITOR(.capacity = 256);
	struct lane lane = join(&mon, CMON_JOIN_MAPPED);
	const char *seen = map_lane(&mon, lane, PROT_READ);
	char *memory = map_lane(&mon, lane, READ_WRITE);
	char *moved = shared_memory(PAGE);
	size_t size = mon.layout.lane_size;

	assert_ptr_equal(mremap(memory, size, size + PAGE, MREMAP_MAYMOVE), MAP_FAILED);
	assert_ptr_equal(
		mremap(memory + 2 * PAGE, PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, moved), moved);
	MUST(munmap(memory, size));
	MUST(madvise(moved, PAGE, MADV_DONTNEED));
	MUST(mprotect(moved, PAGE, PROT_NONE));
	MUST(mprotect(moved, PAGE, READ_WRITE));
	*moved = 42;
	assert_int_equal(seen[2 * PAGE], 42);
}

static void a_mapping_alone_holds_its_lane_and_monitor(void **state)
{
	struct monitor mon = MONITOR(.max_lanes = 1);
	struct lane lane = join(&mon, CMON_JOIN_MAPPED);
	struct cmon_lane_header *header = map_lane(&mon, lane, READ_WRITE);

	close(lane.fd);
	assert_rejected(&mon, EUSERS, try_join(&mon, 0));
	close(mon.fd);
	header->refused = 7;
	assert_int_equal(read_number(monitor_file(mon.id, "refused")), 7);
	MUST(munmap(header, mon.layout.lane_size));
	assert_int_equal(total("monitors"), 0);
}

static void a_forked_child_cannot_write_its_parents_lanes(void **state)
{
	struct monitor mon = MONITOR();
	struct lane by_ioctl = join(&mon, 0), mapped = join(&mon, CMON_JOIN_MAPPED);
	void *memory = map_lane(&mon, mapped, READ_WRITE);
	int64_t open = invoke(by_ioctl);

	assert_int_equal(madvise(memory, PAGE, MADV_DOFORK), -1);
	if (in_child()) {
		assert_int_equal(msync(memory, PAGE, MS_ASYNC) ? errno : 0, ENOMEM);
		assert_rejected(&mon, EPERM,
				try_map(mapped.fd, lane_offset(&mon, mapped.number), PAGE,
					READ_WRITE, MAP_SHARED));
		assert_rejected(&mon, EPERM, invoke(by_ioctl));
		assert_rejected(&mon, EPERM, respond(by_ioctl, open));
		assert_int_equal(record(join(&mon, 0), 1), CMON_ID(2, 0));
		_exit(0);
	}
	MUST(respond(by_ioctl, open));
}

static void a_query_reports_a_damaged_lane(void **state)
{
	struct monitor mon = MONITOR(.max_lanes = 1);
	struct lane lane = join(&mon, 0);
	struct cmon_res_record *responses;

	record(lane, 2);
	close(lane.fd);
	responses = map_lane(&mon, join(&mon, CMON_JOIN_MAPPED), READ_WRITE) + mon.layout.responses;
	assert_int_equal(precedes(&mon, 0, 1), 1);
	responses[0].tag = 1;
	assert_rejected(&mon, EUCLEAN, precedes(&mon, 0, 1));
}

static long page_faults(void)
{
	struct rusage usage;

	MUST(getrusage(RUSAGE_THREAD, &usage));
	return usage.ru_minflt + usage.ru_majflt;
}

static void a_mapping_takes_no_page_fault(void **state)
{
	struct monitor mon = MONITOR(.capacity = 8192);
	volatile char *memory = map_lane(&mon, join(&mon, CMON_JOIN_MAPPED), READ_WRITE);
	size_t pages = mon.layout.lane_size / PAGE;
	long before = page_faults();

	for (size_t page = 0; page < pages; page++)
		memory[page * PAGE] = 1;
	/* This program's own pages may take a few. */
	assert_in_range(page_faults() - before, 0, pages / 16);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(only_cells_and_ones_own_mapped_lane_are_writable),
		TEST(an_ioctl_only_monitor_is_never_writable),
		TEST(a_mapping_is_shared_and_lies_within_one_part),
		TEST(a_mapping_can_move_split_and_be_dropped_but_not_grow),
		TEST(a_mapping_alone_holds_its_lane_and_monitor),
		TEST(a_forked_child_cannot_write_its_parents_lanes),
		TEST(a_query_reports_a_damaged_lane),
		TEST(a_mapping_takes_no_page_fault),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
