// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The clock variant is refused wherever two writers might not agree on the time. */
#include <causalmon.h>

#include "snapshot.h"

/* Children from now on live a day ahead. */
static void shift_childrens_clock(void)
{
	MUST(unshare(CLONE_NEWTIME));
	MUST(write_file("/proc/self/timens_offsets", "monotonic 86400 0"));
}

static void a_mapped_writer_with_a_shifted_clock_is_refused(void **state)
{
	struct monitor mon = MONITOR(.variant = CMON_CLOCK), counter = MONITOR();
	struct lane lane = join(&mon, 0);
	int64_t before = record(lane, 1);

	if (in_child()) {
		shift_childrens_clock();
		if (in_child()) {
			assert_rejected(&mon, ETIME, try_join(&mon, CMON_JOIN_MAPPED));
			join(&counter, CMON_JOIN_MAPPED);
			/* By ioctl the kernel reads the clock, and no namespace shifts that. */
			assert_int_equal(record(join(&mon, 0), 1), CMON_ID(1, 0));
			_exit(0);
		}
		_exit(0);
	}
	assert_int_equal(precedes(&mon, before, CMON_ID(1, 0)), 1);
	assert_int_equal(precedes(&mon, CMON_ID(1, 0), record(lane, 1)), 1);
}

static void embedded_writers_must_share_a_time_namespace(void **state)
{
	struct cmon_lane *lane;
	struct cmon *mon;

	MUST(cmon_open(&mon, &(struct cmon_options){ CMON_CLOCK, CMON_EMBEDDED, .capacity = 8 }));
	if (in_child()) {
		MUST(cmon_join(mon, &lane));
		shift_childrens_clock();
		if (in_child()) {
			assert_int_equal(cmon_join(mon, &lane), -ETIME);
			_exit(0);
		}
		_exit(0);
	}
	cmon_close(mon);
}

static void a_coarse_clock_source_is_refused_on_every_backend(void **state)
{
	struct monitor counter = MONITOR();
	struct cmon *mon;

	assert_rejected(&counter, ETIME,
			CALL(device(), CMON_IOC_CREATE, cmon_config, .variant = CMON_CLOCK));
	for (unsigned int backend = CMON_AUTO; backend <= CMON_EMBEDDED; backend++)
		assert_int_equal(cmon_open(&mon, &(struct cmon_options){ .variant = CMON_CLOCK,
									 .backend = backend }),
				 -ETIME);
}

/* A running kernel cannot be given a coarse clock source; tests/suites/vm-clock boots with one. */
int main(int argc, char **argv)
{
	const struct CMUnitTest usual[] = {
		TEST(a_mapped_writer_with_a_shifted_clock_is_refused),
		TEST(embedded_writers_must_share_a_time_namespace),
	};
	const struct CMUnitTest coarse[] = {
		TEST(a_coarse_clock_source_is_refused_on_every_backend),
	};

	if (argc == 2 && !strcmp(argv[1], "coarse"))
		return cmocka_run_group_tests(coarse, NULL, NULL);
	return cmocka_run_group_tests(usual, NULL, NULL);
}
