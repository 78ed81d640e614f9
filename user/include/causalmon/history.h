/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Histories: a monitor's operations as plain data. Part of libcausalmon-check. */
#ifndef CAUSALMON_HISTORY_H
#define CAUSALMON_HISTORY_H

#include <stddef.h>
#include <stdint.h>

#include <causalmon.h>

#ifdef __cplusplus
extern "C" {
#endif

struct cmon_history;

/* The outcome, and the return time, of an operation that has no response. */
#define CMON_PENDING 0xff
#define CMON_NEVER UINT64_MAX

enum cmon_field {
	CMON_KEY,
	CMON_ARG0,
	CMON_ARG1,
	CMON_RESULT,
};

/**
 * enum cmon_kind - how to read one field of an operation
 * @CMON_INTEGER: The field is the value. Recorded histories have no other kind.
 * @CMON_NIL: There is no value, and the field is 0.
 * @CMON_ATOM: The field numbers a string or other value in the history's table.
 *	Equal values have equal numbers.
 */
enum cmon_kind {
	CMON_INTEGER,
	CMON_NIL,
	CMON_ATOM,
};

/**
 * struct cmon_op - one operation
 * @call: When it began. It follows exactly those whose @ret is less than this.
 * @ret: When it ended, or %CMON_NEVER. With the outcome %CMON_UNKNOWN it may
 *	still take effect later.
 * @key: The object that it acts on.
 * @arg: Its arguments.
 * @result: What it returned.
 * @id: The monitor's id, or the operation's place in a text file.
 * @process: Its lane, or the process that a text file names.
 * @method: An &enum cmon_method, or the client's own.
 * @outcome: An &enum cmon_outcome, or %CMON_PENDING.
 * @kinds: Read with cmon_op_kind().
 */
struct cmon_op {
	uint64_t call;
	uint64_t ret;
	int64_t key;
	int64_t arg[2];
	int64_t result;
	uint64_t id;
	uint32_t process;
	uint16_t method;
	uint8_t outcome;
	uint8_t kinds;
};

static inline enum cmon_kind cmon_op_kind(const struct cmon_op *op, enum cmon_field field)
{
	return (enum cmon_kind)(op->kinds >> (2 * field) & 3);
}

/**
 * struct cmon_error - why a call failed
 * @line: The line of the input at fault, or 0.
 * @message: The cause and the cure, without the file's name.
 */
struct cmon_error {
	uint64_t line;
	char message[504];
};

/**
 * cmon_history_capture() - copy a monitor's history
 * @history: Receives it.
 * @mon: The monitor. If others go on recording, the copy is a consistent cut.
 *
 * Return: 0 or a negative errno.
 */
int cmon_history_capture(struct cmon_history **history, struct cmon *mon);

/**
 * cmon_history_free() - free a history
 * @history: The history, or NULL.
 */
void cmon_history_free(struct cmon_history *history);

#ifdef __cplusplus
}
#endif

#endif /* CAUSALMON_HISTORY_H */
