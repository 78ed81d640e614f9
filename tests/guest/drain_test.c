// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A lane as a ring: the reader's descriptor, and writers that wait for it. */
#include <poll.h>
#include <sys/time.h>

#include "snapshot.h"

#define WAIT(mon, number) CALL((mon).fd, CMON_IOC_WAIT, cmon_ioc_wait, .lane = (number))

static bool writer_waits(int drain, int timeout)
{
	return MUST(poll(&(struct pollfd){ .fd = drain, .events = POLLIN }, 1, timeout));
}

/* Records one operation at a time, and releases each. */
static void stream(const struct monitor *mon, struct lane lane, int drain, unsigned int count)
{
	while (count--) {
		struct cmon_stats stats;

		record(lane, 1);
		stats = stats_of(mon);
		MUST(release(drain, lane.number, stats.invocations, stats.responses));
	}
}

static void a_monitor_has_one_reader_at_a_time(void **state)
{
	struct monitor mon = MONITOR();
	struct cmon_ioc_drain drain = { .mode = CMON_DRAIN_NONE };
	int first;

	assert_rejected(&mon, EINVAL, call(mon.fd, CMON_IOC_DRAIN, &drain));
	drain.mode = CMON_DRAIN_WAIT + 1;
	assert_rejected(&mon, EINVAL, call(mon.fd, CMON_IOC_DRAIN, &drain));
	drain.mode = CMON_DRAIN_WAIT;
	first = drain_open(&mon, CMON_DRAIN_REFUSE);
	assert_rejected(&mon, EBUSY, call(mon.fd, CMON_IOC_DRAIN, &drain));
	close(first);
	drain_open(&mon, CMON_DRAIN_WAIT);
}

static void release_takes_only_counts_that_can_be_true(void **state)
{
	struct monitor mon = MONITOR();
	int drain = drain_open(&mon, CMON_DRAIN_REFUSE);
	struct lane lane = join(&mon, 0);

	record(lane, 4);
	invoke(lane);
	MUST(release(drain, 0, 3, 2));
	assert_rejected(&mon, ENOENT, release(drain, 1, 0, 0));
	assert_rejected(&mon, ERANGE, release(drain, 0, 2, 2));
	assert_rejected(&mon, ERANGE, release(drain, 0, 3, 1));
	assert_rejected(&mon, ERANGE, release(drain, 0, 3, 4));
	assert_rejected(&mon, ERANGE, release(drain, 0, 6, 4));
	assert_rejected(&mon, ERANGE, release(drain, 0, 5, 5));
}

static void what_the_ring_has_overwritten_is_estale(void **state)
{
	struct monitor mon = MONITOR();
	int drain = drain_open(&mon, CMON_DRAIN_REFUSE);
	struct lane lane = join(&mon, 0);
	struct cmon_inv_record records[8];
	struct cmon_ioc_read read = { .first = 3, .buffer = (uintptr_t)records, .count = 8 };

	stream(&mon, lane, drain, 4);
	record(lane, 8);
	assert_refused(&mon, ENOSPC, invoke(lane));
	assert_rejected(&mon, ESTALE, precedes(&mon, 3, 11));
	assert_rejected(&mon, ESTALE, concurrent(&mon, 11, 3));
	assert_rejected(&mon, ESTALE, respond(lane, 3));
	assert_rejected(&mon, ESTALE, call(mon.fd, CMON_IOC_READ, &read));

	assert_int_equal(precedes(&mon, 4, 11), 1);
	read.first = 4;
	assert_int_equal(call(mon.fd, CMON_IOC_READ, &read), 8);
	for (int i = 0; i < 8; i++)
		assert_int_equal(records[i].stamp, 2 * (4 + i));
}

static void open_operations_pin_the_ring_only_past_their_limit(void **state)
{
	struct monitor mon = MONITOR(.capacity = 2 * CMON_MAX_PARKED);
	int drain = drain_open(&mon, CMON_DRAIN_REFUSE);
	struct lane lane = join(&mon, 0);

	for (int i = 0; i <= CMON_MAX_PARKED; i++)
		assert_int_equal(invoke(lane), i);
	stream(&mon, lane, drain, 2 * CMON_MAX_PARKED - 1);
	assert_refused(&mon, ETOOMANYREFS, invoke(lane));
	MUST(respond(lane, 0));
	record(lane, 1);
}

static void a_writer_is_refused_when_no_reader_can_help(void **state)
{
	struct monitor mon = MONITOR();
	struct lane done = join(&mon, 0), open = join(&mon, 0);

	record(done, 8);
	assert_rejected(&mon, ENOSPC, WAIT(mon, 0));
	assert_rejected(&mon, ENOENT, WAIT(mon, 2));

	drain_open(&mon, CMON_DRAIN_WAIT);
	for (int i = 0; i < 8; i++)
		invoke(open);
	assert_refused(&mon, ENOSPC, invoke(open));
}

struct waiter {
	struct monitor mon;
	struct lane lane;
	int drain;
	pthread_t thread;
};

static void *invoke_in_thread(void *lane)
{
	return (void *)invoke(*(struct lane *)lane);
}

static void fill_for_a_slow_reader(struct waiter *waiter)
{
	waiter->mon = MONITOR();
	waiter->drain = drain_open(&waiter->mon, CMON_DRAIN_WAIT);
	waiter->lane = join(&waiter->mon, 0);
	record(waiter->lane, 8);
	assert_false(writer_waits(waiter->drain, 0));
}

static void start_waiting(struct waiter *waiter)
{
	fill_for_a_slow_reader(waiter);
	waiter->thread = start_thread(invoke_in_thread, &waiter->lane);
	assert_true(writer_waits(waiter->drain, -1));
}

static int64_t finish_waiting(const struct waiter *waiter)
{
	void *result;

	pthread_join(waiter->thread, &result);
	return (int64_t)result;
}

static void a_writer_waits_for_the_reader_and_keeps_others_out(void **state)
{
	struct waiter waiter;

	start_waiting(&waiter);
	assert_rejected(&waiter.mon, EBUSY, invoke(waiter.lane));
	assert_rejected(&waiter.mon, EBUSY, respond(waiter.lane, 0));
	MUST(release(waiter.drain, 0, 1, 1));
	assert_int_equal(finish_waiting(&waiter), 8);
	assert_false(writer_waits(waiter.drain, 0));
	assert_int_equal(stats_of(&waiter.mon).refused, 0);
}

static void a_writer_never_waits_for_a_reader_that_has_gone(void **state)
{
	struct waiter waiter;

	start_waiting(&waiter);
	close(waiter.drain);
	assert_int_equal(finish_waiting(&waiter), -ENOSPC);
	assert_int_equal(stats_of(&waiter.mon).refused, 1);
}

static void a_waiting_writer_outlives_its_descriptors(void **state)
{
	struct waiter waiter;

	start_waiting(&waiter);
	close(waiter.lane.fd);
	close(waiter.mon.fd);
	MUST(release(waiter.drain, 0, 1, 1));
	assert_int_equal(finish_waiting(&waiter), 8);
}

static void ignore(int signal)
{
}

static void a_signal_ends_a_wait(void **state)
{
	const struct itimerval often = { .it_interval.tv_usec = 20000, .it_value.tv_usec = 20000 };
	struct waiter waiter;

	if (in_child()) {
		fill_for_a_slow_reader(&waiter);
		MUST(sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore }, NULL));
		MUST(setitimer(ITIMER_REAL, &often, NULL));
		assert_rejected(&waiter.mon, EINTR, invoke(waiter.lane));
		assert_rejected(&waiter.mon, EINTR, WAIT(waiter.mon, 0));
		assert_false(writer_waits(waiter.drain, 0));
		_exit(0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_monitor_has_one_reader_at_a_time),
		TEST(release_takes_only_counts_that_can_be_true),
		TEST(what_the_ring_has_overwritten_is_estale),
		TEST(open_operations_pin_the_ring_only_past_their_limit),
		TEST(a_writer_is_refused_when_no_reader_can_help),
		TEST(a_signal_ends_a_wait),
		TEST(a_writer_waits_for_the_reader_and_keeps_others_out),
		TEST(a_writer_never_waits_for_a_reader_that_has_gone),
		TEST(a_waiting_writer_outlives_its_descriptors),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
