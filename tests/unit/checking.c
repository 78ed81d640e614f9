// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Assertions on what a history checks as. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "checking.h"

struct cmon_history *history_of(const struct cmon_op *ops)
{
	struct cmon_history *history = cmon_history_new();

	assert_non_null(history);
	for (; ops->method; ops++)
		assert_int_equal(cmon_history_add(history, ops), 0);
	return history;
}

const struct cmon_result *check(struct cmon_history *history,
				const struct cmon_check_options *options)
{
	static struct cmon_result *result;
	struct cmon_error error;

	cmon_result_free(result);
	if (cmon_check(&result, history, options, &error))
		fail_msg("%s", error.message);
	cmon_history_free(history);
	return result;
}

void assert_verdict(struct cmon_history *history, const struct cmon_check_options *options,
		    enum cmon_verdict verdict)
{
	assert_string_equal(cmon_verdict_name(cmon_result_verdict(check(history, options))),
			    cmon_verdict_name(verdict));
}

void assert_violation(struct cmon_history *history, const struct cmon_check_options *options,
		      const char *listed, const char *sentence)
{
	const struct cmon_result *result = check(history, options);
	const struct cmon_evidence *evidence;
	char text[256] = "";
	size_t count;

	assert_int_equal(cmon_result_verdict(result), CMON_VIOLATION);
	evidence = cmon_result_counterexample(result, &count);
	for (size_t i = 0; i < count; i++)
		snprintf(text + strlen(text), sizeof(text) - strlen(text), "%s%u%s%s", i ? " " : "",
			 evidence[i].index, evidence[i].marks & CMON_MARK_CULPRIT ? "!" : "",
			 evidence[i].marks & CMON_MARK_PENDING ? "?" : "");
	assert_string_equal(text, listed);
	assert_string_equal(cmon_result_explanation(result), sentence);
}

uint64_t assert_check_fails(struct cmon_history *history, const struct cmon_check_options *options,
			    const char *cause)
{
	struct cmon_result *result;
	struct cmon_error error;

	assert_int_equal(cmon_check(&result, history, options, &error), -EINVAL);
	assert_null(result);
	if (!strstr(error.message, cause))
		fail_msg("\"%s\" lacks \"%s\"", error.message, cause);
	cmon_history_free(history);
	return error.line;
}
