// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Each allocation and user copy of each entry point fails in turn. For the debug kernel. */
#include <fcntl.h>
#include <sys/syscall.h>

#include "commands.h"
#include "genl.h"
#include "snapshot.h"

#define DEBUGFS "/sys/kernel/debug/"

static const char *const injectors[] = { "failslab", "fail_page_alloc", "fail_usercopy" };
static int fail_nth;

static void set_injectors(const char *setting, const char *value)
{
	for (size_t i = 0; i < ARRAY_SIZE(injectors); i++)
		MUST(write_file(text(DEBUGFS "%s/%s", injectors[i], setting), value));
}

static int allow_every_failure(void **state)
{
	set_injectors("verbose", "0");
	return write_file(DEBUGFS "failslab/ignore-gfp-wait", "N") ||
	       write_file(DEBUGFS "fail_page_alloc/ignore-gfp-wait", "N") ||
	       write_file(DEBUGFS "fail_page_alloc/ignore-gfp-highmem", "N") ||
	       write_file(DEBUGFS "fail_page_alloc/min-order", "0");
}

static void arm(int nth)
{
	const char *number = text("%d", nth);

	fail_nth = MUST(open("/proc/thread-self/fail-nth", O_RDWR));
	MUST(write(fail_nth, number, strlen(number)));
}

/* Whether the failure has happened. If it was due just now, it is this read that fails. */
static bool disarm(void)
{
	char left[16];
	bool happened = pread(fail_nth, left, sizeof(left), 0) > 0 && *left == '0';

	while (write(fail_nth, "0", 1) < 0)
		;
	close(fail_nth);
	return happened;
}

/* Runs @attempt for each nth until one meets no failure, and gives how many returned an error. */
static int in_turn(int (*attempt)(int nth, bool *injected), int step)
{
	bool injected = true;
	int errors = 0;

	for (int nth = 1; injected; nth += step) {
		int result = attempt(nth, &injected);

		/* The kernel has a second way to make some allocations. */
		if (result >= 0)
			continue;
		assert_true(injected);
		if (result != -ENOMEM && result != -EFAULT && result != -ENOBUFS)
			fail_msg("failure %d gave: %s", nth, strerror(-result));
		errors++;
	}
	return errors;
}

static const struct command *command;
static enum cmon_variant variant;
static struct scene scene;

static int attempt_ioctl(int nth, bool *injected)
{
	struct snapshot before = snapshot_take(&scene.mon);
	int result;

	arm(nth);
	result = call(scene.fd, command->number, &scene.argument);
	*injected = disarm();
	if (result < 0) {
		assert_true(snapshot_holds(&scene.mon, &before, 0));
	} else {
		assert_int_equal(clean_up(NULL), 0);
		scene_set(&scene, command, variant);
	}
	return result;
}

static void an_ioctl_that_meets_a_failure_changes_nothing(void **state)
{
	for (unsigned int i = 0; i < scale(1, NR_VARIANTS); i++) {
		variant = (CMON_STRIPED + i) % NR_VARIANTS;
		for (command = commands; command < commands + NR_COMMANDS; command++) {
			int errors;

			scene_set(&scene, command, variant);
			errors = in_turn(attempt_ioctl, 1);
			print_message("%s: %d failures\n", command->name, errors);
			assert_true(errors > 0);
			assert_int_equal(clean_up(NULL), 0);
		}
	}
}

static struct monitor mon;
static struct lane lane;

static int attempt_mmap(int nth, bool *injected)
{
	/* Far from all else, so that it needs page tables of its own, and across two of them. */
	void *place = (void *)(((uintptr_t)1 << 44) - PAGE);
	void *memory;
	int error;

	arm(nth);
	memory = mmap(place, mon.layout.lane_size, READ_WRITE, MAP_SHARED, lane.fd,
		      (off_t)lane_offset(&mon, 0));
	error = errno;
	*injected = disarm();
	if (memory != MAP_FAILED)
		return munmap(memory, mon.layout.lane_size);
	assert_int_equal(msync(place, PAGE, MS_ASYNC), -1);
	return -error;
}

static void an_mmap_that_meets_a_failure_leaves_no_mapping(void **state)
{
	mon = MONITOR(.capacity = 256);
	lane = join(&mon, CMON_JOIN_MAPPED);
	assert_true(in_turn(attempt_mmap, 1) > 1);
}

static struct genl genl;

static int attempt_netlink(int nth, bool *injected)
{
	struct genl_monitor found;
	int result;

	MUST(genl_open(&genl));
	arm(nth);
	result = genl_get(&genl, mon.id, &found);
	if (result == 1)
		result = genl_count(&genl);
	*injected = disarm();
	close(genl.fd);
	assert_true(result < 0 || result == 1);
	return result;
}

static void a_netlink_request_that_meets_a_failure_says_so(void **state)
{
	mon = MONITOR();
	assert_true(in_turn(attempt_netlink, 1) > 4);
}

static int attempt_close(int nth, bool *injected)
{
	struct genl_monitor found;
	int result;

	mon = MONITOR();
	MUST(genl_open(&genl));
	MUST(genl_listen(&genl));
	arm(nth);
	close(mon.fd);
	*injected = disarm();
	result = genl_receive(&genl, &found);
	assert_true(result == -ENOBUFS || found.command == CMON_CMD_GONE);
	assert_int_equal(clean_up(NULL), 0);
	return result;
}

static void a_listener_learns_that_news_was_lost(void **state)
{
	assert_true(in_turn(attempt_close, 1) > 0);
}

/* Confines failures to what runs below a function of the kernel's; NULL lifts that. */
static void fail_only_below(const char *function)
{
	FILE *symbols = fopen("/proc/kallsyms", "re");
	char start[256] = "0", end[256] = "ffffffffffffffff";

	assert_non_null(symbols);
	if (function) {
		const char *name = text(" %s\n", function);

		while (fgets(start, sizeof(start), symbols) && !strstr(start, name))
			;
		assert_non_null(fgets(end, sizeof(end), symbols));
	}
	fclose(symbols);
	set_injectors("require-start", text("0x%.16s", start));
	set_injectors("require-end", text("0x%.16s", end));
}

static int attempt_load(int nth, bool *injected)
{
	int file = module_file("causalmon");
	int result;

	arm(nth);
	result = syscall(SYS_finit_module, file, "", 0) ? -errno : 0;
	*injected = disarm();
	close(file);
	if (!result)
		MUST(unload_module("causalmon"));
	assert_int_equal(access(SYSFS, F_OK), -1);
	assert_int_equal(genl_open(&genl), -ENOENT);
	close(genl.fd);
	return result;
}

static void a_load_that_meets_a_failure_leaves_nothing_behind(void **state)
{
	int errors;

	MUST(unload_module("causalmon"));
	fail_only_below("do_one_initcall");
	errors = in_turn(attempt_load, (int)scale(16, 1));
	fail_only_below(NULL);
	load_module("causalmon");
	print_message("load: %d failures\n", errors);
	assert_true(errors > 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(an_ioctl_that_meets_a_failure_changes_nothing),
		TEST(an_mmap_that_meets_a_failure_leaves_no_mapping),
		TEST(a_netlink_request_that_meets_a_failure_says_so),
		TEST(a_listener_learns_that_news_was_lost),
		TEST(a_load_that_meets_a_failure_leaves_nothing_behind),
	};

	return cmocka_run_group_tests(tests, allow_every_failure, NULL);
}
