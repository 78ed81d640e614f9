// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Asserts, as a unit test would, that a history is linearizable. */
#include <stdio.h>
#include <stdlib.h>

#include <causalmon/check.h>

static void assert_linearizable(const struct cmon_history *history)
{
	struct cmon_check_options options = { .model = "queue" };
	struct cmon_result *result;
	struct cmon_error error;

	if (cmon_check(&result, history, &options, &error)) {
		fprintf(stderr, "%s\n", error.message);
		exit(2);
	}
	if (cmon_result_verdict(result) != CMON_LINEARIZABLE) {
		fprintf(stderr, "%s\n", cmon_result_explanation(result));
		exit(1);
	}
	cmon_result_free(result);
}

int main(void)
{
	/* The enqueues overlap, so either value may come out first. */
	static const struct cmon_op ops[] = {
		{ .call = 1, .ret = 4, .method = CMON_ENQUEUE, .arg = { 81 } },
		{ .call = 2, .ret = 3, .method = CMON_ENQUEUE, .arg = { 82 }, .process = 1 },
		{ .call = 5, .ret = 6, .method = CMON_DEQUEUE, .result = 82 },
	};
	struct cmon_history *history = cmon_history_new();

	for (size_t i = 0; i < sizeof(ops) / sizeof(ops[0]); i++)
		if (!history || cmon_history_add(history, &ops[i]))
			return 2;
	assert_linearizable(history);
	cmon_history_free(history);
	return 0;
}
