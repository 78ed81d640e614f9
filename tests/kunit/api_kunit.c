// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The in-kernel API, from one thread. */
#include "fixture.h"

static void sequence_is_told_from_overlap(struct kunit *test)
{
	struct causalmon *mon = fixture_monitor(test, 2, 8);
	struct causalmon_lane *left = fixture_lane(test, mon), *right = fixture_lane(test, mon);
	s64 first = fixture_record(left);
	s64 outer = causalmon_invoke(right, CMON_WRITE, 1, 2, 3);
	s64 inner = fixture_record(left);

	KUNIT_ASSERT_EQ(test, causalmon_respond(right, outer, CMON_DONE, 4), 0);
	KUNIT_EXPECT_EQ(test, causalmon_precedes(mon, first, outer), 1);
	KUNIT_EXPECT_EQ(test, causalmon_precedes(mon, outer, first), 0);
	KUNIT_EXPECT_EQ(test, causalmon_concurrent(mon, first, outer), 0);
	KUNIT_EXPECT_EQ(test, causalmon_concurrent(mon, inner, outer), 1);
}

static void broken_preconditions_record_nothing(struct kunit *test)
{
	struct causalmon *mon = fixture_monitor(test, 2, 8);
	struct causalmon_lane *lane = fixture_lane(test, mon), *other = fixture_lane(test, mon);
	s64 done = fixture_record(lane), open = causalmon_invoke(lane, CMON_READ, 0, 0, 0);
	struct cmon_stats before, after;

	causalmon_get_stats(mon, &before);
	KUNIT_EXPECT_EQ(test, causalmon_invoke(lane, CMON_METHOD_MAX + 1, 0, 0, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, causalmon_respond(lane, open, CMON_UNKNOWN + 1, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, causalmon_respond(lane, open + 1, CMON_DONE, 0), -ENOENT);
	KUNIT_EXPECT_EQ(test, causalmon_respond(lane, done, CMON_DONE, 0), -EALREADY);
	KUNIT_EXPECT_EQ(test, causalmon_respond(other, open, CMON_DONE, 0), -EXDEV);
	KUNIT_EXPECT_EQ(test, causalmon_precedes(mon, done, open), -EINPROGRESS);
	KUNIT_EXPECT_EQ(test, causalmon_concurrent(mon, -ENOSPC, done), -ENOENT);
	KUNIT_EXPECT_EQ(test, PTR_ERR(causalmon_join(mon)), -EUSERS);
	causalmon_get_stats(mon, &after);
	KUNIT_EXPECT_MEMEQ(test, &before, &after, sizeof(before));
}

static void a_full_lane_refuses_and_counts(struct kunit *test)
{
	struct causalmon *mon = fixture_monitor(test, 1, 4);
	struct causalmon_lane *lane = fixture_lane(test, mon);
	struct cmon_stats stats;

	for (int i = 0; i < 6; i++)
		KUNIT_EXPECT_EQ(test, fixture_record(lane), i < 4 ? i : -ENOSPC);
	causalmon_get_stats(mon, &stats);
	KUNIT_EXPECT_EQ(test, stats.invocations, 4);
	KUNIT_EXPECT_EQ(test, stats.responses, 4);
	KUNIT_EXPECT_EQ(test, stats.refused, 2);
}

static void a_lane_holds_its_monitor_and_keeps_its_events(struct kunit *test)
{
	struct causalmon *mon = causalmon_create(&(struct cmon_config){ .capacity = 8 }, NULL);
	struct causalmon_lane *lane;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, mon);
	lane = causalmon_join(mon);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, lane);
	KUNIT_EXPECT_EQ(test, fixture_record(lane), 0);
	causalmon_leave(lane);

	lane = fixture_lane(test, mon);
	causalmon_put(mon);
	KUNIT_EXPECT_EQ(test, fixture_record(lane), 1);
}

static void bad_settings_and_descriptors_give_no_monitor(struct kunit *test)
{
	struct cmon_config unknown = { .variant = U32_MAX }, huge = { .max_lanes = U32_MAX };

	KUNIT_EXPECT_EQ(test, PTR_ERR(causalmon_create(&unknown, "bad")), -EINVAL);
	KUNIT_EXPECT_EQ(test, PTR_ERR(causalmon_create(&huge, "bad")), -ERANGE);
	KUNIT_EXPECT_EQ(test, PTR_ERR(causalmon_get_from_fd(-1)), -EBADF);
}

static struct kunit_case api_cases[] = {
	EACH_VARIANT(sequence_is_told_from_overlap),
	EACH_VARIANT(broken_preconditions_record_nothing),
	EACH_VARIANT(a_full_lane_refuses_and_counts),
	KUNIT_CASE(a_lane_holds_its_monitor_and_keeps_its_events),
	KUNIT_CASE(bad_settings_and_descriptors_give_no_monitor),
	{},
};

static struct kunit_suite api_suite = { .name = "causalmon_api", .test_cases = api_cases };
kunit_test_suite(api_suite);
