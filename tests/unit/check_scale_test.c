// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Long and hard histories: budgets, threads, and what stays within reach. */
#include <stdlib.h>
#include <string.h>

#include "checking.h"
#include "reference.h"

#define LONG 20000
#define PATIENT .seconds = 1e6
#define WIDTH 40

static struct cmon_history *generate(uint64_t seed, struct ref_shape shape)
{
	struct cmon_history *history;
	struct ref_case plain;

	shape.keys = shape.keys ? shape.keys : 1;
	shape.grain = 1;
	plain = ref_generate(&seed, shape);
	history = ref_history(&plain);
	free(plain.ops);
	return history;
}

/* Overlapping additions of even amounts, and an odd read: each subset must be tried. */
static struct cmon_history *subset_sum(void)
{
	struct cmon_history *history = HISTORY(OP(READ, 0, 1), OP(READ, 2, 3, .result = -1));

	for (int64_t i = 0; i < WIDTH; i++) {
		const struct cmon_op add = OP(INCREMENT, 2, 3, .arg = { -(2LL << i) });

		assert_int_equal(cmon_history_add(history, &add), 0);
	}
	return history;
}

static void assert_runs_out(const struct cmon_check_options *options, enum cmon_doubt doubt)
{
	const struct cmon_result *result = check(subset_sum(), options);

	assert_int_equal(cmon_result_verdict(result), CMON_UNDECIDED);
	assert_int_equal(cmon_result_doubt(result), doubt);
	assert_in_range(cmon_result_progress(result), 1, WIDTH + 1);
	assert_non_null(strstr(cmon_result_explanation(result), "of 42 operations in order"));
}

static void running_out_of_a_budget_is_unknown_and_says_how_far_it_got(void **state)
{
	assert_runs_out(WITH(.seconds = 1e-9), CMON_DOUBT_TIME);
	assert_runs_out(WITH(PATIENT, .memory = 1 << 20), CMON_DOUBT_MEMORY);
}

static void no_memory_budget_causes_a_wrong_verdict(void **state)
{
	for (enum ref_model model = 0; model < NR_REF_MODELS; model++) {
		const struct ref_shape shape = { model, 60, .values = 3, .overlap = 2,
						 .pending = 50 };
		const struct cmon_result *result = NULL;

		for (uint64_t memory = 1; memory < 1 << 17; memory += 64 + memory / 32) {
			result = check(generate(1, shape), WITH(PATIENT, .memory = memory));
			assert_int_not_equal(cmon_result_verdict(result), CMON_VIOLATION);
		}
		assert_int_equal(cmon_result_verdict(result), CMON_LINEARIZABLE);
	}
}

static void a_hard_key_does_not_hide_a_violation_in_another(void **state)
{
	const struct cmon_op wrong = OP(READ, 0, 1, .key = 1, .result = 5);
	struct cmon_history *history = subset_sum();

	assert_int_equal(cmon_history_add(history, &wrong), 0);
	assert_verdict(history, WITH(PATIENT), CMON_VIOLATION);
}

static void threads_do_not_change_the_counterexample(void **state)
{
	const struct ref_shape shape = { REF_SET, LONG, .keys = 2, .overlap = 4, .faults = 200 };
	const struct cmon_result *result = check(generate(1, shape), WITH(PATIENT, .threads = 1));
	char *alone = strdup(cmon_result_explanation(result));

	assert_int_equal(cmon_result_verdict(result), CMON_VIOLATION);
	result = check(generate(1, shape), WITH(PATIENT, .threads = 8));
	assert_string_equal(cmon_result_explanation(result), alone);
	free(alone);
}

static void long_true_runs_fit_whatever_makes_them_awkward(void **state)
{
	static const struct ref_shape shapes[] = {
		{ .overlap = 4, .pending = 2 },	  { .overlap = 4, .peeks = true },
		{ .overlap = 3, .capacity = 4 },  { .overlap = 8, .capacity = 16 },
		{ .overlap = 4, .values = LONG }, { .overlap = 4, .keys = 2, .wide = true },
	};

	for (enum ref_model model = 0; model < NR_REF_MODELS; model++) {
		for (size_t i = 0; i < sizeof(shapes) / sizeof(shapes[0]); i++) {
			struct ref_shape shape = shapes[i];

			shape.model = model;
			shape.count = LONG / 4;
			if (ref_is_container(model) || !(shape.capacity || shape.values))
				assert_verdict(generate(i, shape), WITH(PATIENT),
					       CMON_LINEARIZABLE);
		}
	}
}

static void a_violation_in_a_long_history_has_a_short_counterexample(void **state)
{
	for (enum ref_model model = 0; model < NR_REF_MODELS; model++) {
		const struct ref_shape shape = { model, LONG, .overlap = 4, .faults = 30 };
		const struct cmon_result *result = check(generate(2, shape), WITH(PATIENT));
		size_t count;

		assert_int_equal(cmon_result_verdict(result), CMON_VIOLATION);
		cmon_result_counterexample(result, &count);
		assert_in_range(count, 1, 8);
	}
}

static void a_spoiled_queues_counterexample_has_at_most_six_operations(void **state)
{
	const struct ref_shape shape = { REF_QUEUE, 200, .overlap = 4, .faults = 4 };
	int violations = 0;

	for (uint64_t seed = 0; seed < 1000; seed++) {
		size_t count;

		cmon_result_counterexample(check(generate(seed, shape), WITH(PATIENT)), &count);
		assert_in_range(count, 0, 6);
		violations += !!count;
	}
	assert_in_range(violations, 500, 1000);
}

static void crashed_writes_cost_no_search_of_their_subsets(void **state)
{
	struct cmon_history *history = HISTORY(OP(WRITE, 0, 1), OP(READ, 4, 5, .result = 1),
					       OP(READ, 6, 7));

	for (int64_t i = 0; i < 200; i++) {
		const struct cmon_op write = OP(WRITE, 2, 2, .arg = { 1 + i / 2 }, PENDING);

		assert_int_equal(cmon_history_add(history, &write), 0);
	}
	assert_verdict(history, WITH(PATIENT, .memory = 1 << 20), CMON_VIOLATION);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(running_out_of_a_budget_is_unknown_and_says_how_far_it_got),
		cmocka_unit_test(no_memory_budget_causes_a_wrong_verdict),
		cmocka_unit_test(a_hard_key_does_not_hide_a_violation_in_another),
		cmocka_unit_test(threads_do_not_change_the_counterexample),
		cmocka_unit_test(long_true_runs_fit_whatever_makes_them_awkward),
		cmocka_unit_test(a_violation_in_a_long_history_has_a_short_counterexample),
		cmocka_unit_test(a_spoiled_queues_counterexample_has_at_most_six_operations),
		cmocka_unit_test(crashed_writes_cost_no_search_of_their_subsets),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
