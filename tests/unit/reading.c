// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Assertions on what a text reads as. */
#include <stdio.h>
#include <string.h>

#include "history/describe.h"
#include "reading.h"

struct cmon_history *must_read(const char *text, const struct cmon_load_options *options)
{
	struct cmon_history *history;
	struct cmon_error error;

	if (cmon_history_parse(&history, text, strlen(text), options, &error))
		fail_msg("line %d: %s, in:\n%.2000s", (int)error.line, error.message, text);
	return history;
}

void assert_operations(const struct cmon_history *history, const char *expected)
{
	char all[1024] = "", one[CMON_TEXT_SIZE];

	for (size_t i = 0; i < history->count; i++)
		snprintf(all + strlen(all), sizeof(all) - strlen(all), "%s%s", i ? "; " : "",
			 cmon_op_text(history, &history->ops[i], one, sizeof(one)));
	assert_string_equal(all, expected);
}

void assert_reads_with(const struct cmon_load_options *options, const char *text,
		       const char *expected)
{
	struct cmon_history *history = must_read(text, options);

	assert_operations(history, expected);
	cmon_history_free(history);
}

void assert_reads(const char *text, const char *expected)
{
	assert_reads_with(NULL, text, expected);
}

int assert_refuses_with(const struct cmon_load_options *options, const char *text, uint64_t line,
			const char *cause)
{
	struct cmon_history *history;
	struct cmon_error error;
	int err = cmon_history_parse(&history, text, strlen(text), options, &error);

	if (!err)
		fail_msg("accepted:\n%.2000s", text);
	assert_null(history);
	if (error.line != line || !strstr(error.message, cause))
		fail_msg("wanted line %d: %s; got line %d: %s", (int)line, cause, (int)error.line,
			 error.message);
	return err;
}

int assert_refuses(const char *text, uint64_t line, const char *cause)
{
	return assert_refuses_with(NULL, text, line, cause);
}
