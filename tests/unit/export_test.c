// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Seeded random histories come back from EDN and JSON as they were, with the same verdict. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <causalmon/check.h>

#include "history/value.h"
#include "reading.h"
#include "round_trip.h"

static unsigned short seed[3] = { 7, 8, 9 };

static unsigned int below(unsigned int limit)
{
	return nrand48(seed) % limit;
}

static int rounds(void)
{
	const char *soak = getenv("CAUSALMON_SOAK");

	return soak && *soak ? 300000 : 1500;
}

/* Among them is every value that a reader might take for something else. */
static struct cmon_value awkward_value(struct cmon_history *history)
{
	static const char *const texts[] = {
		"0",
		"0",
		"0",
		"1",
		"-1",
		"nil",
		"true",
		"false",
		":full",
		":empty",
		":ok",
		":invoke",
		"\"ok\"",
		"[1 2]",
		"[0 false]",
		"[]",
		"#{1 2}",
		"{1 2}",
		"{\"#set\" [1]}",
		"{:a 1, \"a\" 2}",
		"0.1",
		"1e300",
		"sym",
		"\"\\u0000\\n\\\"é\"",
		"-9223372036854775808",
		"9223372036854775808",
	};
	struct cmon_value value;

	assert_int_equal(cmon_history_value(history, texts[below(sizeof(texts) / sizeof(texts[0]))],
					    &value, NULL),
			 0);
	return value;
}

/* Few lanes and few stamps make ties, and several open operations on a lane. */
static struct cmon_op *add_operation(struct cmon_history *history)
{
	static const uint8_t outcomes[] = {
		CMON_DONE,     CMON_DONE,    CMON_DONE,	   CMON_DONE,
		CMON_DECLINED, CMON_ABORTED, CMON_UNKNOWN, CMON_PENDING
	};
	struct cmon_op *op = cmon_history_append(history);

	assert_non_null(op);
	op->process = below(3);
	op->id = CMON_ID(op->process, history->count);
	op->outcome = outcomes[below(sizeof(outcomes))];
	op->call = below(8);
	op->ret = op->outcome == CMON_PENDING ? CMON_NEVER : op->call + below(3);
	return op;
}

static struct cmon_history *random_header(void)
{
	struct cmon_history *history = cmon_history_new();

	assert_non_null(history);
	history->exported = below(2);
	history->variant = history->exported ? below(4) : 0;
	history->placement = below(4) ? CMON_EXTERNAL : below(3);
	history->defects = below(4) ? 0 : below(16);
	history->refused = history->defects & CMON_DEFECT_REFUSED ? below(3) : 0;
	history->capacity = below(3);
	history->has_initial = below(2);
	history->initial = history->has_initial ? below(3) : 0;
	return history;
}

static struct cmon_history *round_trip(struct cmon_history *history,
				       const struct cmon_load_options *options)
{
	size_t size;
	char *text = export_text(history, below(2) ? CMON_EXPORT_EDN : CMON_EXPORT_JSON, &size);
	struct cmon_history *copy = must_read(text, options);

	if (history_difference(history, copy))
		fail_msg("%s differs after:\n%s", history_difference(history, copy), text);
	free(text);
	return copy;
}

static void any_operation_comes_back_under_any_options(void **state)
{
	for (int round = 0; round < rounds(); round++) {
		struct cmon_load_options options = { .model = below(2) ? "counter" : NULL,
						     .flags = below(4) };
		struct cmon_history *history = random_header();
		enum cmon_field first = below(2) ? CMON_KEY : CMON_ARG0;

		for (unsigned int count = below(8); count; count--) {
			struct cmon_op *op = add_operation(history);

			op->method = below(8) ? below(CMON_PEEK + 2) : CMON_METHOD_USER + below(2);
			for (enum cmon_field field = first; field <= CMON_RESULT; field++)
				cmon_op_set(op, field, awkward_value(history));
		}
		cmon_history_free(round_trip(history, &options));
		cmon_history_free(history);
	}
}

static int verdict(const struct cmon_history *history)
{
	struct cmon_result *result;
	int found = cmon_check(&result, history, NULL, NULL);

	if (found)
		return found;
	found = cmon_result_verdict(result);
	cmon_result_free(result);
	return found;
}

static void a_recording_and_its_export_get_one_verdict(void **state)
{
	static const uint16_t methods[][3] = {
		{ CMON_READ, CMON_WRITE, CMON_CAS },
		{ CMON_ENQUEUE, CMON_DEQUEUE, CMON_PEEK },
		{ CMON_PUSH, CMON_POP, CMON_POP },
		{ CMON_ADD, CMON_REMOVE, CMON_CONTAINS },
		{ CMON_GET, CMON_PUT, CMON_DELETE },
		{ CMON_READ, CMON_INCREMENT, CMON_FETCH_ADD },
		{ CMON_INSERT, CMON_POLL, CMON_INSERT },
		{ CMON_ACQUIRE, CMON_RELEASE, CMON_ACQUIRE },
	};
	int seen[CMON_UNDECIDED + 1] = { 0 };

	for (int round = 0; round < rounds(); round++) {
		struct cmon_history *history = random_header(), *copy;
		int found;

		history->recorded = history->exported;
		history->exported = false;
		for (unsigned int count = 1 + below(6); count; count--) {
			struct cmon_op *op = add_operation(history);

			op->method = methods[round % 8][below(3)];
			op->key = below(6) ? 0 : INT64_MIN;
			op->arg[0] = below(3);
			op->arg[1] = below(3);
			op->result = op->outcome == CMON_PENDING ? 0 : below(3);
		}
		copy = round_trip(history, NULL);
		found = verdict(history);
		assert_int_equal(verdict(copy), found);
		if (found >= 0)
			seen[found]++;
		cmon_history_free(copy);
		cmon_history_free(history);
	}
	assert_true(seen[CMON_LINEARIZABLE] > 50 && seen[CMON_VIOLATION] > 50 &&
		    seen[CMON_UNDECIDED] > 50);
}

static void a_history_built_by_hand_takes_only_sound_operations(void **state)
{
	struct cmon_history *history = cmon_history_new();
	struct cmon_op op = { .call = 2, .ret = 1, .method = CMON_WRITE, .arg = { 4 } };
	size_t count;

	assert_int_equal(cmon_history_add(history, &op), -EINVAL);
	op.outcome = CMON_PENDING;
	assert_int_equal(cmon_history_add(history, &op), 0);
	cmon_op_set(&op, CMON_ARG0, (struct cmon_value){ 0, CMON_ATOM });
	assert_int_equal(cmon_history_add(history, &op), -EINVAL);
	assert_true(cmon_history_ops(history, &count)->ret == CMON_NEVER);
	assert_int_equal(count, 1);
	assert_operations(history, "write(4) -> pending");
	cmon_history_free(history);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_operation_comes_back_under_any_options),
		cmocka_unit_test(a_recording_and_its_export_get_one_verdict),
		cmocka_unit_test(a_history_built_by_hand_takes_only_sound_operations),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
