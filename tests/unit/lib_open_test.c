// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Opening a monitor: options, backends, passed descriptors and the recorder's variable. */
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/monitor.h"
#include "lib/recorder.h"
#include "lib_fixture.h"

static int try_options(struct cmon_options options)
{
	struct cmon *mon = NULL;
	int error;

	options.backend = options.backend ?: test_backend();
	error = cmon_open(&mon, &options);
	cmon_close(mon);
	return error;
}

static void the_default_backend_is_mapped_only_with_the_device(void **state)
{
	bool device = !access(CMON_DEVICE, R_OK | W_OK);
	struct cmon_options options;
	struct cmon *mon;

	assert_int_equal(cmon_open(&mon, NULL), 0);
	cmon_get_options(mon, &options);
	assert_int_equal(options.backend, device ? CMON_MAPPED : CMON_EMBEDDED);
	assert_int_equal(options.variant, CMON_FAINC);
	assert_int_equal(options.placement, CMON_EXTERNAL);
	assert_int_equal(options.max_lanes, 64);
	assert_int_equal(options.capacity, 262144);
	cmon_close(mon);

	if (access(CMON_DEVICE, F_OK))
		assert_int_equal(try_options((struct cmon_options){ .backend = CMON_MAPPED }),
				 -ENODEV);
}

static void unknown_options_and_sizes_past_the_limits_are_refused(void **state)
{
	const struct cmon_options unknown[] = {
		{ .variant = 4 }, { .backend = 4 },	{ .placement = 3 },
		{ .flags = 2 },	  { .reserved[9] = 1 },
	};
	const struct cmon_options large[] = {
		{ .max_lanes = CMON_MAX_LANES + 1 },
		{ .capacity = CMON_MAX_CAPACITY + 1 },
		{ .variant = CMON_COLLECT, .max_lanes = CMON_MAX_LANES, .capacity = 1 << 21 },
	};

	for (size_t i = 0; i < sizeof(unknown) / sizeof(*unknown); i++)
		assert_int_equal(try_options(unknown[i]), -EINVAL);
	for (size_t i = 0; i < sizeof(large) / sizeof(*large); i++)
		assert_int_equal(try_options(large[i]), -ERANGE);
	assert_int_equal(try_options((struct cmon_options){ .max_lanes = CMON_MAX_LANES,
							    .capacity = CMON_MAX_CAPACITY }),
			 0);
}

static int open_under_a_file_size_limit(struct cmon *unused)
{
	struct rlimit limit = { 4096, 4096 };

	setrlimit(RLIMIT_FSIZE, &limit);
	return -try_options((struct cmon_options){ .backend = CMON_EMBEDDED });
}

static void a_file_size_limit_is_an_error_and_not_a_signal(void **state)
{
	assert_int_equal(finish_child(start_child(open_under_a_file_size_limit, NULL)), EFBIG);
}

static void a_passed_descriptor_records_on_the_same_order(void **state)
{
	struct cmon *mon = open_monitor(2, 8), *second;
	int64_t a = record_one(mon, 1), b;

	assert_int_equal(cmon_attach(&second, cmon_fd(mon), CMON_AUTO), 0);
	b = record_one(second, 2);
	assert_int_equal(b, CMON_ID(1, 0));
	assert_int_equal(record_one(mon, 3), a + 1);
	cmon_close(mon);
	assert_int_equal(cmon_precedes(second, a, b), 1);
	assert_int_equal(cmon_precedes(second, b, a + 1), 1);
	cmon_close(second);
}

static void a_descriptor_that_is_no_monitor_is_refused(void **state)
{
	int others[] = { open("/dev/null", O_RDWR), memfd_create("other", MFD_ALLOW_SEALING), -1 };
	struct cmon *mon = open_monitor(1, 1), *second;
	int wrong = test_backend() == CMON_EMBEDDED ? CMON_MAPPED : CMON_EMBEDDED;

	assert_int_equal(ftruncate(others[1], 1 << 20), 0);
	for (int i = 0; i < 3; i++) {
		assert_int_equal(cmon_attach(&second, others[i], CMON_AUTO), -EBADF);
		close(others[i]);
	}
	assert_int_equal(cmon_attach(&second, cmon_fd(mon), wrong), -EOPNOTSUPP);
	cmon_close(mon);
}

static void name_as_recorder(const struct cmon *mon, uint64_t id)
{
	char text[80];

	snprintf(text, sizeof(text), "%d,%" PRIu64 ",%d,causalmon-test-%d,a later field", mon->fd,
		 id, mon->backend, getpid());
	setenv(CMON_RECORDER_VARIABLE, text, 1);
}

static void under_a_recorder_its_monitor_is_opened_or_none(void **state)
{
	struct cmon *recorder = open_monitor(2, 8), *mon;

	name_as_recorder(recorder, recorder->id);
	assert_int_equal(cmon_open(&mon, NULL), 0);
	assert_int_equal(record_one(mon, 1), 0);
	assert_int_equal(stats_of(recorder).responses, 1);
	cmon_close(mon);
	assert_int_equal(try_options((struct cmon_options){ .placement = CMON_INTERNAL }),
			 -EPROTOTYPE);

	name_as_recorder(recorder, recorder->id + 1);
	assert_int_equal(cmon_open(&mon, NULL), -ENOTCONN);
	setenv(CMON_RECORDER_VARIABLE, "nonsense", 1);
	assert_int_equal(cmon_open(&mon, NULL), -ENOTCONN);
	assert_int_equal(try_options((struct cmon_options){ .flags = CMON_OPEN_PRIVATE }), 0);
	unsetenv(CMON_RECORDER_VARIABLE);
	cmon_close(recorder);
}

static void only_a_clock_that_all_cpus_share_is_suitable(void **state)
{
	assert_true(cmon_clock_source_is_suitable("tsc"));
	assert_true(cmon_clock_source_is_suitable("arch_sys_counter"));
	assert_false(cmon_clock_source_is_suitable("tsc-early"));
	assert_false(cmon_clock_source_is_suitable("jiffies"));
	assert_false(cmon_clock_source_is_suitable(""));
}

static void an_error_is_put_in_the_monitors_words(void **state)
{
	assert_non_null(strstr(cmon_strerror(-ENODEV), "modprobe causalmon"));
	assert_string_equal(cmon_strerror(-ENOMEM), strerror(ENOMEM));
	assert_non_null(cmon_strerror(INT32_MIN));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_default_backend_is_mapped_only_with_the_device),
		cmocka_unit_test(unknown_options_and_sizes_past_the_limits_are_refused),
		cmocka_unit_test(a_file_size_limit_is_an_error_and_not_a_signal),
		cmocka_unit_test(a_passed_descriptor_records_on_the_same_order),
		cmocka_unit_test(a_descriptor_that_is_no_monitor_is_refused),
		cmocka_unit_test(under_a_recorder_its_monitor_is_opened_or_none),
		cmocka_unit_test(only_a_clock_that_all_cpus_share_is_suitable),
		cmocka_unit_test(an_error_is_put_in_the_monitors_words),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
