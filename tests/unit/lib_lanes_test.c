// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Lanes come and go: with threads, monitors, fork() and death. */
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib_fixture.h"

static void *record_in_thread(void *mon)
{
	return (void *)(intptr_t)(record_one(mon, 1) < 0);
}

static intptr_t run_thread(void *(*body)(void *), void *argument)
{
	pthread_t thread;
	void *result;

	assert_int_equal(pthread_create(&thread, NULL, body, argument), 0);
	pthread_join(thread, &result);
	return (intptr_t)result;
}

static void a_lane_that_is_given_up_keeps_its_events_and_open_operations(void **state)
{
	struct cmon *mon = open_monitor(1, 16);
	struct cmon_lane *lane = join_lane(mon);
	int64_t done = lane_record_one(lane, 1), open = cmon_lane_invoke(lane, CMON_READ, 0, 0, 0);

	cmon_leave(lane);
	lane = join_lane(mon);
	assert_int_equal(lane_record_one(lane, 2), open + 1);
	assert_int_equal(cmon_lane_respond(lane, open, CMON_DONE, 0), 0);
	assert_int_equal(cmon_precedes(mon, done, open), 1);
	cmon_leave(lane);
	cmon_close(mon);
}

static void threads_that_end_hand_their_lanes_on(void **state)
{
	struct cmon *mon = open_monitor(2, 64);

	for (int i = 0; i < 100; i++)
		assert_int_equal(run_thread(record_in_thread, mon), 0);
	assert_int_equal(stats_of(mon).responses, 100);
	cmon_close(mon);
}

static void a_crowded_lane_is_passed_over_while_a_new_one_can_be_had(void **state)
{
	struct cmon *mon = open_monitor(2, 4);
	struct cmon_lane *lane = join_lane(mon);

	for (int i = 0; i < 3; i++)
		assert_int_equal(lane_record_one(lane, i), i);
	cmon_leave(lane);
	assert_int_equal(record_one(mon, 0), CMON_ID(1, 0));
	lane = join_lane(mon);
	assert_int_equal(lane_record_one(lane, 0), 3);
	cmon_leave(lane);
	cmon_close(mon);
}

static void an_operation_that_finds_no_lane_is_counted(void **state)
{
	struct cmon *mon = open_monitor(1, 4);
	struct cmon_lane *lane = join_lane(mon), *second;
	int64_t theirs = cmon_lane_invoke(lane, CMON_READ, 0, 0, 0);

	assert_int_equal(cmon_join(mon, &second), -EUSERS);
	assert_int_equal(stats_of(mon).refused, 0);
	assert_int_equal(record_one(mon, 0), -EUSERS);
	assert_int_equal(stats_of(mon).refused, 1);
	assert_int_equal(cmon_respond(mon, theirs, CMON_DONE, 0), -EXDEV);
	assert_int_equal(cmon_respond(mon, theirs + 1, CMON_DONE, 0), -ENOENT);
	cmon_leave(lane);
	cmon_close(mon);
}

static void a_monitor_can_have_1024_lanes(void **state)
{
	static struct cmon_lane *lanes[CMON_MAX_LANES];
	struct cmon *mon = open_monitor(CMON_MAX_LANES, 1);
	struct rlimit files;

	getrlimit(RLIMIT_NOFILE, &files);
	files.rlim_cur = files.rlim_max;
	setrlimit(RLIMIT_NOFILE, &files);
	for (int i = 0; i < CMON_MAX_LANES; i++) {
		lanes[i] = join_lane(mon);
		assert_int_equal(lane_record_one(lanes[i], i), CMON_ID(i, 0));
	}
	assert_int_equal(cmon_precedes(mon, 0, CMON_ID(CMON_MAX_LANES - 1, 0)), 1);
	for (int i = 0; i < CMON_MAX_LANES; i++)
		cmon_leave(lanes[i]);
	cmon_close(mon);
}

static void a_thread_may_alternate_between_monitors(void **state)
{
	struct cmon *monitors[] = { open_monitor(1, 8), open_monitor(1, 8), open_monitor(1, 8) };

	for (int i = 0; i < 12; i++)
		assert_int_equal(record_one(monitors[i % 3], 0), i / 3);
	cmon_close(monitors[1]);
	/* Most likely at the same address, which must not revive the old lane. */
	monitors[1] = open_monitor(1, 8);
	assert_int_equal(record_one(monitors[1], 0), 0);
	assert_int_equal(record_one(monitors[0], 0), 4);
	for (int i = 0; i < 3; i++)
		cmon_close(monitors[i]);
}

static pthread_barrier_t meeting;

static void *record_and_outlive_the_monitor(void *mon)
{
	void *failed = record_in_thread(mon);

	pthread_barrier_wait(&meeting);
	return failed;
}

static void a_thread_may_end_while_its_monitor_closes(void **state)
{
	pthread_barrier_init(&meeting, NULL, 2);
	for (int i = 0; i < 50; i++) {
		struct cmon *mon = open_monitor(1, 1);
		pthread_t thread;
		void *failed;

		assert_int_equal(pthread_create(&thread, NULL, record_and_outlive_the_monitor, mon),
				 0);
		pthread_barrier_wait(&meeting);
		cmon_close(mon);
		pthread_join(thread, &failed);
		assert_null(failed);
	}
}

static struct cmon_lane *parents_lane;

static int record_as_child(struct cmon *mon)
{
	if (lane_record_one(parents_lane, 0) != -EPERM)
		return 1;
	cmon_leave(parents_lane);
	if (cmon_respond(mon, CMON_ID(1, 0), CMON_DONE, 0) != -EXDEV)
		return 2;
	return record_one(mon, 0) == (int64_t)CMON_ID(2, 0) ? 0 : 3;
}

static void a_forked_child_never_writes_its_parents_lanes(void **state)
{
	struct cmon *mon = open_monitor(3, 8);
	int64_t open, after;

	parents_lane = join_lane(mon);
	open = cmon_invoke(mon, CMON_READ, 0, 0, 0);
	assert_int_equal(finish_child(start_child(record_as_child, mon)), 0);
	assert_int_equal(cmon_respond(mon, open, CMON_DONE, 0), 0);
	after = lane_record_one(parents_lane, 0);
	assert_int_equal(after, 0);
	assert_int_equal(cmon_concurrent(mon, open, CMON_ID(2, 0)), 1);
	assert_int_equal(cmon_precedes(mon, CMON_ID(2, 0), after), 1);
	cmon_leave(parents_lane);
	cmon_close(mon);
}

static int idle(struct cmon *mon)
{
	raise(SIGSTOP);
	return 0;
}

static void a_child_does_not_keep_its_parents_lane_held(void **state)
{
	struct cmon *mon;
	struct cmon_lane *lane;
	int child, status;

	/* qemu-user does not pass MADV_DONTFORK on. */
	if (getenv("CAUSALMON_EMULATED"))
		skip();
	mon = open_monitor(1, 8);
	lane = join_lane(mon);
	child = start_child(idle, mon);
	assert_int_equal(waitpid(child, &status, WUNTRACED), child);
	cmon_leave(lane);
	status = (int)record_one(mon, 0);
	kill(child, SIGKILL);
	finish_child(child);
	assert_int_equal(status, 0);
	cmon_close(mon);
}

static int die_within_an_operation(struct cmon *mon)
{
	record_one(mon, 0);
	cmon_invoke(mon, CMON_READ, 0, 0, 0);
	return raise(SIGKILL);
}

static void a_killed_process_leaves_its_events_and_frees_its_lane(void **state)
{
	struct cmon *mon = open_monitor(1, 8);

	assert_int_equal(finish_child(start_child(die_within_an_operation, mon)), 128 + SIGKILL);
	assert_int_equal(record_one(mon, 0), 2);
	assert_int_equal(cmon_precedes(mon, 0, 2), 1);
	assert_int_equal(cmon_precedes(mon, 1, 2), -EINPROGRESS);
	cmon_close(mon);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_lane_that_is_given_up_keeps_its_events_and_open_operations),
		cmocka_unit_test(threads_that_end_hand_their_lanes_on),
		cmocka_unit_test(a_crowded_lane_is_passed_over_while_a_new_one_can_be_had),
		cmocka_unit_test(an_operation_that_finds_no_lane_is_counted),
		cmocka_unit_test(a_monitor_can_have_1024_lanes),
		cmocka_unit_test(a_thread_may_alternate_between_monitors),
		cmocka_unit_test(a_thread_may_end_while_its_monitor_closes),
		cmocka_unit_test(a_forked_child_never_writes_its_parents_lanes),
		cmocka_unit_test(a_child_does_not_keep_its_parents_lane_held),
		cmocka_unit_test(a_killed_process_leaves_its_events_and_frees_its_lane),
	};

	/* The variant whose views depend on who has joined. */
	test_variant = CMON_COLLECT;
	return cmocka_run_group_tests(tests, NULL, NULL);
}
