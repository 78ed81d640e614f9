// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The paper's four operations, and each broken precondition. */
#include <pthread.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "lib_fixture.h"

static void an_operation_precedes_one_that_begins_after_it(void **state)
{
	struct cmon *mon = open_monitor(2, 8);
	struct cmon_lane *left = join_lane(mon), *right = join_lane(mon);
	int64_t a = lane_record_one(left, 1), b = lane_record_one(right, 2);

	assert_int_equal(a, CMON_ID(0, 0));
	assert_int_equal(b, CMON_ID(1, 0));
	assert_int_equal(cmon_precedes(mon, a, b), 1);
	assert_int_equal(cmon_precedes(mon, b, a), 0);
	assert_int_equal(cmon_concurrent(mon, a, b), 0);
	assert_int_equal(cmon_concurrent(mon, b, a), 0);
	assert_int_equal(cmon_precedes(mon, a, a), 0);
	cmon_leave(left);
	cmon_close(mon);
	assert_int_equal(lane_record_one(right, 3), -EPERM);
	cmon_leave(right);
}

static void overlapping_operations_of_one_lane_are_concurrent(void **state)
{
	struct cmon *mon = open_monitor(1, 8);
	int64_t outer = cmon_invoke(mon, CMON_READ, 0, 0, 0);
	int64_t first = record_one(mon, 1), second = record_one(mon, 2);

	assert_int_equal(cmon_respond(mon, outer, CMON_DONE, 0), 0);
	assert_int_equal(cmon_concurrent(mon, outer, first), 1);
	assert_int_equal(cmon_concurrent(mon, second, outer), 1);
	assert_int_equal(cmon_precedes(mon, first, second), 1);
	cmon_close(mon);
}

static void a_broken_precondition_has_its_errno_and_changes_nothing(void **state)
{
	struct cmon *mon = open_monitor(4, 8);
	struct cmon_lane *other = join_lane(mon);
	int64_t theirs = cmon_lane_invoke(other, CMON_READ, 0, 0, 0);
	int64_t done = record_one(mon, 1), open = cmon_invoke(mon, CMON_READ, 0, 0, 0);
	struct cmon_stats before = stats_of(mon), after;

	assert_int_equal(cmon_respond(mon, open + 1, CMON_DONE, 0), -ENOENT);
	assert_int_equal(cmon_respond(mon, CMON_ID(3, 0), CMON_DONE, 0), -ENOENT);
	assert_int_equal(cmon_respond(mon, done, CMON_DONE, 0), -EALREADY);
	assert_int_equal(cmon_respond(mon, theirs, CMON_DONE, 0), -EXDEV);
	assert_int_equal(cmon_respond(mon, open, CMON_UNKNOWN + 1, 0), -EINVAL);
	assert_int_equal(cmon_respond(mon, -ENOSPC, CMON_DONE, 0), -ENOSPC);
	assert_int_equal(cmon_invoke(mon, CMON_METHOD_MAX + 1, 0, 0, 0), -EINVAL);
	assert_int_equal(cmon_precedes(mon, done, open), -EINPROGRESS);
	assert_int_equal(cmon_concurrent(mon, theirs, done), -EINPROGRESS);
	assert_int_equal(cmon_precedes(mon, open + 1, done), -ENOENT);
	assert_int_equal(cmon_precedes(mon, done, CMON_ID(2, 0)), -ENOENT);
	assert_int_equal(cmon_precedes(mon, done, -1), -ENOENT);

	after = stats_of(mon);
	assert_memory_equal(&before, &after, sizeof(before));
	assert_int_equal(cmon_respond(mon, open, CMON_UNKNOWN, 0), 0);
	cmon_leave(other);
	cmon_close(mon);
}

static void a_full_lane_refuses_and_counts_but_takes_every_response(void **state)
{
	struct cmon *mon = open_monitor(1, 3);
	int64_t ids[4];

	for (int i = 0; i < 4; i++)
		ids[i] = cmon_invoke(mon, CMON_READ, 0, 0, 0);
	assert_int_equal(cmon_invoke(mon, CMON_READ, 0, 0, 0), -ENOSPC);
	for (int i = 4; i--;)
		assert_int_equal(cmon_respond(mon, ids[i], CMON_DONE, 0), 0);
	assert_int_equal(record_one(mon, 0), -ENOSPC);

	assert_int_equal(stats_of(mon).refused, 2);
	assert_int_equal(stats_of(mon).responses, 4);
	assert_int_equal(cmon_concurrent(mon, ids[0], ids[3]), 1);
	cmon_close(mon);
}

static void a_writers_first_event_may_be_a_response(void **state)
{
	struct cmon *mon = open_monitor(2, 16);
	struct cmon_lane *lane = join_lane(mon), *other = join_lane(mon);
	int64_t inherited = cmon_lane_invoke(lane, CMON_READ, 0, 0, 0), during = 0;

	for (int i = 0; i < 4; i++)
		during = lane_record_one(other, i);
	cmon_leave(lane);
	lane = join_lane(mon);
	assert_int_equal(cmon_lane_respond(lane, inherited, CMON_DONE, 0), 0);
	assert_int_equal(cmon_concurrent(mon, inherited, during), 1);
	assert_int_equal(cmon_precedes(mon, inherited, lane_record_one(other, 0)), 1);
	cmon_leave(lane);
	cmon_leave(other);
	cmon_close(mon);
}

static void a_second_response_is_refused_while_an_older_operation_is_open(void **state)
{
	struct cmon *mon = open_monitor(1, 4);

	assert_int_equal(cmon_invoke(mon, CMON_READ, 0, 0, 0), 0);
	assert_int_equal(record_one(mon, 0), 1);
	assert_int_equal(cmon_respond(mon, 1, CMON_DONE, 0), -EALREADY);
	cmon_close(mon);
}

static void recording_leaves_errno_alone(void **state)
{
	struct cmon *mon = open_monitor(1, 1);

	errno = EDOM;
	assert_int_equal(record_one(mon, 0), 0);
	assert_int_equal(record_one(mon, 0), -ENOSPC);
	assert_int_equal(cmon_respond(mon, 0, CMON_DONE, 0), -EALREADY);
	assert_int_equal(errno, EDOM);
	cmon_close(mon);
}

static void recording_takes_no_page_fault(void **state)
{
	struct cmon *mon;
	struct rusage before, after;

	if (getenv("CAUSALMON_SANITIZED") || getenv("CAUSALMON_EMULATED"))
		skip();
	mon = open_monitor(1, 1 << 14);
	assert_int_equal(record_one(mon, 0), 0);
	getrusage(RUSAGE_THREAD, &before);
	while (record_one(mon, 0) >= 0)
		;
	getrusage(RUSAGE_THREAD, &after);
	/* The log has 256 pages; a few faults are the code's own, on its first run. */
	assert_in_range(after.ru_minflt - before.ru_minflt, 0, 8);
	cmon_close(mon);
}

#define TURNS 1000

struct relay {
	struct cmon *mon;
	pthread_mutex_t baton;
	int64_t last;
	int wrong;
};

static void *run_relay(void *context)
{
	struct relay *relay = context;

	for (int i = 0; i < TURNS; i++) {
		int64_t id, before;

		pthread_mutex_lock(&relay->baton);
		before = relay->last;
		id = record_one(relay->mon, i);
		relay->last = id;
		pthread_mutex_unlock(&relay->baton);
		/* Outside the lock, so while the others record. */
		if (cmon_precedes(relay->mon, before, id) != 1)
			__atomic_fetch_add(&relay->wrong, 1, __ATOMIC_RELAXED);
	}
	return NULL;
}

static void operations_that_a_lock_separates_are_ordered_across_threads(void **state)
{
	struct relay relay = { open_monitor(4, 4 * TURNS), PTHREAD_MUTEX_INITIALIZER, 0, 0 };
	pthread_t threads[3];

	relay.last = record_one(relay.mon, 0);
	for (int i = 0; i < 3; i++)
		assert_int_equal(pthread_create(&threads[i], NULL, run_relay, &relay), 0);
	for (int i = 0; i < 3; i++)
		pthread_join(threads[i], NULL);
	assert_int_equal(relay.wrong, 0);
	assert_int_equal(stats_of(relay.mon).responses, 3 * TURNS + 1);
	cmon_close(relay.mon);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_operation_precedes_one_that_begins_after_it),
		cmocka_unit_test(overlapping_operations_of_one_lane_are_concurrent),
		cmocka_unit_test(a_broken_precondition_has_its_errno_and_changes_nothing),
		cmocka_unit_test(a_full_lane_refuses_and_counts_but_takes_every_response),
		cmocka_unit_test(a_writers_first_event_may_be_a_response),
		cmocka_unit_test(a_second_response_is_refused_while_an_older_operation_is_open),
		cmocka_unit_test(recording_leaves_errno_alone),
		cmocka_unit_test(recording_takes_no_page_fault),
		cmocka_unit_test(operations_that_a_lock_separates_are_ordered_across_threads),
	};

	return RUN_FOR_EACH_VARIANT(tests) != 0;
}
