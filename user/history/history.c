// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The life of a history. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "history/history.h"

struct cmon_history *cmon_history_new(void)
{
	return calloc(1, sizeof(struct cmon_history));
}

void cmon_history_free(struct cmon_history *history)
{
	if (!history)
		return;
	free(history->views);
	free(history->ops);
	free(history);
}

int cmon_history_reserve(struct cmon_history *history, size_t count)
{
	struct cmon_op *ops;

	if (count <= history->allocated)
		return 0;
	ops = reallocarray(history->ops, count, sizeof(*ops));
	if (!ops)
		return -ENOMEM;
	history->ops = ops;
	history->allocated = count;
	return 0;
}

struct cmon_op *cmon_history_append(struct cmon_history *history)
{
	if (history->count == history->allocated &&
	    cmon_history_reserve(history, 2 * history->count + 64))
		return NULL;
	return memset(&history->ops[history->count++], 0, sizeof(struct cmon_op));
}

int cmon_error_set(struct cmon_error *error, int code, uint64_t line, const char *format, ...)
{
	va_list args;

	if (!error)
		return code;
	error->line = line;
	va_start(args, format);
	vsnprintf(error->message, sizeof(error->message), format, args);
	va_end(args);
	return code;
}
