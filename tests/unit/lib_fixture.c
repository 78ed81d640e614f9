// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Monitors for the library's tests, on the backend that CAUSALMON_TEST_BACKEND names. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/names.h"
#include "lib_fixture.h"

enum cmon_variant test_variant;

enum cmon_backend test_backend(void)
{
	return cmon_name_find(cmon_backend_names, getenv("CAUSALMON_TEST_BACKEND") ?: "embedded");
}

int run_on_variants(const struct CMUnitTest *tests, size_t count)
{
	int failed = 0;

	for (test_variant = 0; cmon_variant_names[test_variant]; test_variant++)
		failed += _cmocka_run_group_tests(cmon_variant_names[test_variant], tests, count,
						  NULL, NULL);
	return failed;
}

struct cmon *open_monitor(unsigned int max_lanes, unsigned int capacity)
{
	struct cmon_options options = {
		.variant = test_variant,
		.backend = test_backend(),
		.flags = CMON_OPEN_PRIVATE,
		.max_lanes = max_lanes,
		.capacity = capacity,
	};
	struct cmon *mon = NULL;

	if (test_variant == CMON_CLOCK && !cmon_clock_is_suitable())
		skip();
	assert_int_equal(cmon_open(&mon, &options), 0);
	return mon;
}

struct cmon_lane *join_lane(struct cmon *mon)
{
	struct cmon_lane *lane = NULL;

	assert_int_equal(cmon_join(mon, &lane), 0);
	return lane;
}

struct cmon_stats stats_of(struct cmon *mon)
{
	struct cmon_stats stats;

	assert_int_equal(cmon_get_stats(mon, &stats), 0);
	return stats;
}

int64_t record_one(struct cmon *mon, uint64_t value)
{
	int64_t id = cmon_invoke(mon, CMON_WRITE, 0, value, 0);
	int error = cmon_respond(mon, id, CMON_DONE, value);

	return error ? error : id;
}

int64_t lane_record_one(struct cmon_lane *lane, uint64_t value)
{
	int64_t id = cmon_lane_invoke(lane, CMON_WRITE, 0, value, 0);
	int error = cmon_lane_respond(lane, id, CMON_DONE, value);

	return error ? error : id;
}

int start_child(int (*body)(struct cmon *mon), struct cmon *mon)
{
	int pid;

	fflush(NULL);
	pid = fork();
	if (!pid)
		_exit(body(mon));
	assert_true(pid > 0);
	return pid;
}

int finish_child(int pid)
{
	int status;

	assert_int_equal(waitpid(pid, &status, 0), pid);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static int echo_take(struct cmon_sink *sink, const struct cmon_batch *batch)
{
	struct echo_sink *echo = (struct echo_sink *)sink;
	uint64_t *next = &echo->next[batch->lane];

	if (batch->invocations) {
		echo->out_of_order += batch->first != *next;
		*next = batch->first + batch->count;
	}
	for (size_t i = 0; i < batch->count; i++) {
		if (batch->invocations) {
			echo->argument_sum += batch->invocations[i].arg[0];
		} else {
			echo->result_sum += batch->responses[i].result;
			echo->out_of_order += CMON_ID_POSITION(batch->responses[i].tag) >= *next;
		}
	}
	return 0;
}

void echo_sink_init(struct echo_sink *echo)
{
	*echo = (struct echo_sink){ .sink.take = echo_take };
}
