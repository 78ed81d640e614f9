// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The totals and each monitor's folder, also while monitors go. */
#include <fcntl.h>

#include "system.h"

static void assert_shows(const struct monitor *mon, const char *name, const char *expected)
{
	char line[32];

	MUST(read_line(monitor_file(mon->id, name), line, sizeof(line)));
	assert_string_equal(line, expected);
}

static void a_folder_names_variant_and_placement(void **state)
{
	static const char *const variants[] = { "fainc", "striped", "collect", "clock" };
	static const char *const placements[] = { "external", "internal", "unilateral" };

	for (uint32_t i = 0; i < NR_VARIANTS; i++) {
		struct monitor mon = MONITOR(.variant = i, .placement = i % 3);

		assert_shows(&mon, "variant", variants[i]);
		assert_shows(&mon, "placement", placements[i % 3]);
	}
}

static void counts_are_exact_and_totals_outlive_the_monitor(void **state)
{
	static const struct {
		const char *name;
		uint64_t count;
	} events[] = { { "invocations", 8 }, { "responses", 5 }, { "refused", 3 } };
	struct monitor mon = MONITOR();
	struct lane lane = join(&mon, 0);
	uint64_t before[ARRAY_SIZE(events)];

	for (size_t i = 0; i < ARRAY_SIZE(events); i++)
		before[i] = total(events[i].name);
	record(lane, 5);
	for (int i = 0; i < 6; i++)
		invoke(lane);
	join(&mon, 0);

	assert_shows(&mon, "lanes", "2");
	assert_int_equal(read_number(monitor_file(mon.id, "memory")), lane_offset(&mon, 2));
	assert_int_equal(total("monitors"), 1);
	assert_int_equal(total("lanes"), 2);
	assert_int_equal(total("memory"), lane_offset(&mon, 2));
	for (size_t i = 0; i < ARRAY_SIZE(events); i++) {
		assert_int_equal(read_number(monitor_file(mon.id, events[i].name)),
				 events[i].count);
		assert_int_equal(total(events[i].name), before[i] + events[i].count);
	}

	assert_int_equal(clean_up(NULL), 0);
	assert_int_equal(access(monitor_file(mon.id, ""), F_OK), -1);
	for (size_t i = 0; i < ARRAY_SIZE(events); i++)
		assert_int_equal(total(events[i].name), before[i] + events[i].count);
}

static void an_open_file_does_not_hold_its_monitor(void **state)
{
	struct monitor mon = MONITOR();
	int file = MUST(open(monitor_file(mon.id, "lanes"), O_RDONLY));
	char line[32];

	close(mon.fd);
	assert_int_equal(total("monitors"), 0);
	assert_int_equal(read(file, line, sizeof(line)) < 0 ? errno : 0, ENODEV);
}

struct reader {
	int file;
	bool reading;
};

static void *read_until_gone(void *argument)
{
	struct reader *reader = argument;
	uint64_t last = 0;
	char line[32];

	while (pread(reader->file, line, sizeof(line), 0) >= 0) {
		__atomic_store_n(&reader->reading, true, __ATOMIC_RELAXED);
		assert_memory_equal(line, "3\n", 2);
	}
	assert_int_equal(errno, ENODEV);
	/* A monitor's events move to the totals in one step. */
	for (int i = 0; i < 4; i++) {
		uint64_t now = total("responses");

		assert_true(now >= last);
		last = now;
	}
	return NULL;
}

static void reads_may_race_with_teardown(void **state)
{
	for (unsigned int round = scale(20, 2000); round--;) {
		struct monitor mon = MONITOR();
		struct lane lane = join(&mon, 0);
		struct reader reader = { MUST(open(monitor_file(mon.id, "responses"), O_RDONLY)),
					 0 };
		pthread_t thread;

		record(lane, 3);
		close(lane.fd);
		thread = start_thread(read_until_gone, &reader);
		while (!__atomic_load_n(&reader.reading, __ATOMIC_RELAXED))
			usleep(100);
		close(mon.fd);
		pthread_join(thread, NULL);
		close(reader.file);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_folder_names_variant_and_placement),
		TEST(counts_are_exact_and_totals_outlive_the_monitor),
		TEST(an_open_file_does_not_hold_its_monitor),
		TEST(reads_may_race_with_teardown),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
