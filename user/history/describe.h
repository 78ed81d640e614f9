/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Ids, values and operations as words for people. All text is valid UTF-8
 * without control characters, and ends in "..." where it did not fit. Each call
 * that takes a buffer returns it.
 */
#ifndef CMON_HISTORY_DESCRIBE_H
#define CMON_HISTORY_DESCRIBE_H

#include <jansson.h>

#include "history/history.h"

#define CMON_ID_SIZE 32
#define CMON_TEXT_SIZE 128 /* a good size for the rest; any from 8 up will do */

/* In a text file the id is the invocation's line, with its column if it is not first there. */
#define CMON_TEXT_ID(line, column) ((uint64_t)(column) << 32 | (line))

/* The line of the file that invokes @op, or 0 if it was recorded. */
static inline uint64_t cmon_op_line(const struct cmon_history *history, const struct cmon_op *op)
{
	return history->recorded ? 0 : (uint32_t)op->id;
}

/* LANE.POSITION, LINE or LINE:COLUMN. */
const char *cmon_id_text(const struct cmon_history *history, uint64_t id, char text[CMON_ID_SIZE]);

/* The operation with the id @text. NULL, with @error filled in, if there is none. */
const struct cmon_op *cmon_history_find(const struct cmon_history *history, const char *text,
					struct cmon_error *error);

/* As EDN: 7, nil, "x", [1 2]. */
const char *cmon_value_text(const struct cmon_history *history, struct cmon_value value, char *text,
			    size_t size);

/* "enqueue", or "method-300". */
const char *cmon_method_text(const struct cmon_history *history, unsigned int method, char *text,
			     size_t size);

/* "enqueue(82)", "dequeue() -> empty", "[3] cas(1, 2) -> pending", the 3 being a key. */
const char *cmon_op_text(const struct cmon_history *history, const struct cmon_op *op, char *text,
			 size_t size);

/* "done", "declined", "aborted", "unknown" or "pending". */
const char *cmon_outcome_name(unsigned int outcome);

/* The one member of an object that stands for a value which JSON lacks. */
#define CMON_JSON_LITERAL "#edn"
#define CMON_JSON_SET "#set"
#define CMON_JSON_MAP "#map"

/* A new reference, or NULL if out of memory. */
json_t *cmon_value_json(const struct cmon_history *history, struct cmon_value value);

/*
 * An object with id (a string), line, process, method, key, args, result, outcome, call, return
 * and text, less those that @op lacks. A new reference, or NULL if out of memory.
 */
json_t *cmon_op_json(const struct cmon_history *history, const struct cmon_op *op);

#endif
