// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What an unprivileged user can and cannot learn or do. */
#include <fcntl.h>

#include "genl.h"
#include "snapshot.h"

static const char *const files[] = {
	"variant", "placement", "lanes", "invocations", "responses", "refused", "memory",
};

static struct genl genl;
static struct genl_monitor found;

static struct monitor monitor_owned_by(uid_t user)
{
	struct monitor mon;

	device();
	MUST(seteuid(user));
	mon = MONITOR();
	MUST(seteuid(0));
	record(join(&mon, 0), 1);
	return mon;
}

static void assert_files_give(const struct monitor *mon, int expected)
{
	char line[32];

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		assert_int_equal(read_line(monitor_file(mon->id, files[i]), line, sizeof(line)),
				 expected);
}

static void assert_out_of_reach(const struct monitor *mon)
{
	assert_files_give(mon, -EACCES);
	assert_rejected(mon, EPERM, CALL(device(), CMON_IOC_OPEN, cmon_ioc_open, .id = mon->id));
	MUST(genl_open(&genl));
	assert_int_equal(genl_get(&genl, mon->id, &found), -ENOENT);
	assert_int_equal(genl_count(&genl), 1);
	assert_int_equal(genl_listen(&genl), -EPERM);
}

static void the_device_is_closed_to_other_users(void **state)
{
	if (in_child()) {
		become(ALICE);
		assert_int_equal(open(CMON_DEVICE, O_RDONLY) < 0 ? errno : 0, EACCES);
		assert_int_equal(write_file(PARAMETERS "/max_user_mib", "1"), -EACCES);
		_exit(0);
	}
}

static void users_see_their_own_monitors_and_root_sees_all(void **state)
{
	struct monitor hers = monitor_owned_by(ALICE), his = monitor_owned_by(BOB);

	if (in_child()) {
		become(BOB);
		assert_out_of_reach(&hers);
		assert_files_give(&his, 0);
		assert_int_equal(genl_get(&genl, his.id, &found), 1);
		assert_int_equal(found.values[CMON_ATTR_UID], BOB);
		assert_int_equal(total("monitors"), 2);

		/* Every capability, but only in a namespace of his own. */
		MUST(unshare(CLONE_NEWUSER));
		assert_out_of_reach(&hers);
		_exit(0);
	}
	assert_files_give(&hers, 0);
	MUST(genl_open(&genl));
	assert_int_equal(genl_count(&genl), 2);
}

/* As when a set-user-ID program writes to the standard error that its caller gave it. */
static void a_socket_shows_no_more_than_its_opener_may_see(void **state)
{
	struct monitor roots = monitor_owned_by(0);

	MUST(seteuid(BOB));
	MUST(genl_open(&genl));
	MUST(seteuid(0));
	assert_int_equal(genl_get(&genl, roots.id, &found), -ENOENT);
	assert_int_equal(genl_count(&genl), 0);
}

/* Counts and offsets are far below this, and x86-64's and arm64's kernel addresses above. */
static void assert_small_words(const void *memory, size_t size)
{
	for (const uint64_t *word = memory; size; size -= sizeof(*word))
		assert_in_range(*word++, 0, (1ULL << 63) + (1ULL << 48));
}

static void assert_zero(const void *memory, size_t size)
{
	const char *bytes = memory;

	assert_true(!*bytes && !memcmp(bytes, bytes + 1, size - 1));
}

static void leave_dirty_pages(void)
{
	if (in_child()) {
		struct monitor mon = MONITOR(.variant = CMON_STRIPED, .capacity = 8192);

		memset(map_lane(&mon, join(&mon, CMON_JOIN_MAPPED), READ_WRITE), 0xff,
		       mon.layout.lane_size);
		memset(map_cells(&mon, READ_WRITE), 0xff, mon.layout.cells_size);
		_exit(0);
	}
}

static void inspect_new_monitor(enum cmon_variant variant)
{
	struct monitor mon = MONITOR(.variant = variant, .capacity = 1024);
	const void *control = map(mon.fd, 0, mon.layout.control_size, PROT_READ);
	const void *cells = map_cells(&mon, PROT_READ);
	struct cmon_ioc_info info;
	const void *memory;
	struct lane lane;

	assert_zero(control, mon.layout.control_size);
	assert_zero(cells, mon.layout.cells_size);
	lane = join(&mon, 0);
	memory = map_lane(&mon, lane, PROT_READ);
	assert_zero(memory, mon.layout.lane_size);

	record(lane, 3);
	memset(&info, 0xff, sizeof(info));
	MUST(call(mon.fd, CMON_IOC_INFO, &info));
	assert_int_equal(genl_get(&genl, mon.id, &found), 1);
	assert_zero(info.layout.reserved, sizeof(info.layout.reserved));
	assert_zero(info.stats.reserved, sizeof(info.stats.reserved));
	assert_small_words(&info, sizeof(info));
	assert_small_words(found.values, sizeof(found.values));
	assert_small_words(control, mon.layout.control_size);
	assert_small_words(cells, mon.layout.cells_size);
	assert_small_words(memory, mon.layout.lane_size);
}

static void nothing_shows_stale_memory_or_a_kernel_address(void **state)
{
	/* On one CPU, so that the pages just freed are the next to be handed out. */
	move_to_cpu(0);
	for (uint32_t variant = 0; variant < NR_VARIANTS; variant++) {
		leave_dirty_pages();
		if (in_child()) {
			become(BOB);
			MUST(genl_open(&genl));
			inspect_new_monitor(variant);
			_exit(0);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(the_device_is_closed_to_other_users),
		TEST(users_see_their_own_monitors_and_root_sees_all),
		TEST(a_socket_shows_no_more_than_its_opener_may_see),
		TEST(nothing_shows_stale_memory_or_a_kernel_address),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
