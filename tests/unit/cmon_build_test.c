// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From lanes' records to a history: stamps that cannot be, and Collect's intervals. */
#include "history/cmon.h"
#include "history/cmon_build.h"
#include "lib_fixture.h"

static struct cmon_builder *builder;

static int invocation(uint32_t lane, uint64_t position, uint64_t stamp)
{
	struct cmon_inv_record record = { .stamp = stamp };
	struct cmon_batch batch = { lane, 1, position, .invocations = &record };
	struct cmon_sink *sink = cmon_builder_sink(builder);

	return sink->take(sink, &batch);
}

static int response(uint32_t lane, uint64_t position, uint64_t stamp, const __u64 *view)
{
	struct cmon_res_record record = { .stamp = stamp, .tag = position };
	struct cmon_batch batch = { lane, 1, .responses = &record, .views = view };
	struct cmon_sink *sink = cmon_builder_sink(builder);

	return sink->take(sink, &batch);
}

#define VIEW(...) ((const __u64[]){ sizeof((int[]){ __VA_ARGS__ }) / sizeof(int), __VA_ARGS__ })

static struct cmon_history *finish(void)
{
	struct cmon_history *history = NULL;

	assert_int_equal(cmon_builder_finish(builder, 0, &history), 0);
	for (size_t i = 0; i < history->count; i++)
		assert_true(history->ops[i].call <= history->ops[i].ret);
	return history;
}

static void assert_finishes_with(unsigned int defects)
{
	struct cmon_history *history = finish();

	assert_int_equal(history->defects, defects);
	cmon_history_free(history);
}

static void stamps_that_run_backwards_mark_the_history(void **state)
{
	/* Two invocations, then their responses. */
	const uint64_t stamps[][4] = {
		{ 5, 5, 5, 5 }, { 5, 4, 6, 7 },		 { 5, 6, 4, 7 },
		{ 5, 6, 8, 7 }, { 5, 6, 7, CMON_NEVER },
	};

	for (size_t i = 0; i < sizeof(stamps) / sizeof(*stamps); i++) {
		builder = cmon_builder_new(CMON_STRIPED, CMON_EXTERNAL);
		assert_int_equal(invocation(0, 0, stamps[i][0]) | invocation(0, 1, stamps[i][1]),
				 0);
		assert_int_equal(response(0, 0, stamps[i][2], NULL), 0);
		assert_int_equal(response(0, 1, stamps[i][3], NULL), 0);
		assert_finishes_with(i ? CMON_DEFECT_BACKWARDS : 0);
	}
}

static void an_event_that_comes_twice_is_an_error(void **state)
{
	builder = cmon_builder_new(CMON_FAINC, CMON_EXTERNAL);
	assert_int_equal(invocation(0, 3, 1) | invocation(0, 9, 2) | response(0, 9, 3, NULL), 0);
	assert_int_equal(invocation(0, 9, 4), -EUCLEAN);
	assert_int_equal(response(0, 9, 4, NULL), -EUCLEAN);
	assert_finishes_with(0);
}

static void a_response_without_its_invocation_means_a_lost_beginning(void **state)
{
	builder = cmon_builder_new(CMON_FAINC, CMON_EXTERNAL);
	assert_int_equal(invocation(0, 3, 1) | response(0, 2, 2, NULL), 0);
	assert_finishes_with(CMON_DEFECT_NO_BEGINNING);
}

static void crossed_views_keep_the_papers_answers_beside_the_intervals(void **state)
{
	const __u64 *views[] = { VIEW(1, 0, 1, 0), VIEW(2, 1, 1, 1), VIEW(1, 0, 1, 0),
				 VIEW(1, 1, 2, 1) };
	struct cmon_history *history;

	builder = cmon_builder_new(CMON_COLLECT, CMON_EXTERNAL);
	for (int lane = 0; lane < 4; lane++)
		assert_int_equal(invocation(lane, 0, 0) | response(lane, 0, 1, views[lane]), 0);
	history = finish();
	for (int a = 0; a < 4; a++) {
		for (int b = 0; b < 4; b++) {
			const struct cmon_op *first = &history->ops[a], *second = &history->ops[b];
			bool unseen = a % 2 == 0 && b % 2 == 1;

			assert_int_equal(cmon_history_precedes(history, first, second),
					 unseen && b == a + 1);
			assert_int_equal(first->ret < second->call, unseen);
		}
	}
	cmon_history_free(history);
}

static void derived_intervals_keep_program_order(void **state)
{
	struct cmon_history *history;

	/* Lane 2's small view holds lane 0's second invocation, but not lane 1's, which came first. */
	builder = cmon_builder_new(CMON_COLLECT, CMON_EXTERNAL);
	assert_int_equal(invocation(0, 0, 0) | invocation(0, 1, 2) | invocation(2, 0, 0), 0);
	for (int i = 0; i < 5; i++)
		assert_int_equal(invocation(1, i, i), 0);
	assert_int_equal(response(0, 0, 1, VIEW(1, 5, 1)) | response(2, 0, 1, VIEW(3, 0, 1)), 0);
	history = finish();
	assert_int_equal(history->defects, 0);
	assert_true(history->ops[0].ret < history->ops[1].call);
	assert_true(history->ops[0].ret > history->ops[6].call);
	cmon_history_free(history);
}

static void views_that_see_the_future_mark_the_history(void **state)
{
	builder = cmon_builder_new(CMON_COLLECT, CMON_EXTERNAL);
	for (int lane = 0; lane < 2; lane++)
		assert_int_equal(invocation(lane, 0, 0) | invocation(lane, 1, 2), 0);
	assert_int_equal(response(0, 0, 1, VIEW(1, 3)) | response(1, 0, 1, VIEW(3, 1)), 0);
	assert_finishes_with(CMON_DEFECT_BACKWARDS);

	builder = cmon_builder_new(CMON_COLLECT, CMON_EXTERNAL);
	assert_int_equal(invocation(1, 0, 0) | response(1, 0, 1, VIEW(0)), 0);
	assert_finishes_with(CMON_DEFECT_BACKWARDS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(stamps_that_run_backwards_mark_the_history),
		cmocka_unit_test(an_event_that_comes_twice_is_an_error),
		cmocka_unit_test(a_response_without_its_invocation_means_a_lost_beginning),
		cmocka_unit_test(crossed_views_keep_the_papers_answers_beside_the_intervals),
		cmocka_unit_test(derived_intervals_keep_program_order),
		cmocka_unit_test(views_that_see_the_future_mark_the_history),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
