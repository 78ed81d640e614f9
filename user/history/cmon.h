/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Recorded histories: from a monitor's lanes, and to and from a .cmon file. */
#ifndef CMON_HISTORY_CMON_H
#define CMON_HISTORY_CMON_H

#include "history/history.h"
#include "lib/drain.h"

/* Whether a file that opens with these bytes is a .cmon file, or the start of one. */
bool cmon_file_matches(const void *data, size_t size);

/* Reads a whole .cmon file. 0, or a negative errno with @error filled in. */
int cmon_file_parse(struct cmon_history **history, const void *data, size_t size,
		    struct cmon_error *error);

/* Writes a recorded history, with what it says of its object. 0 or a negative errno. */
int cmon_history_save(const struct cmon_history *history, const char *path);

/*
 * Drains what was recorded since the last call, as a history of its own. The
 * caller vouches that the object was new then, and that no operation was open.
 */
int cmon_history_drain(struct cmon_history **history, struct cmon_drain *drain);

/*
 * The monitor's own answer for two completed operations of @history. Under
 * Collect that is the paper's three conjuncts, so a precedence that the
 * intervals show and this denies is a derived one.
 */
bool cmon_history_precedes(const struct cmon_history *history, const struct cmon_op *a,
			   const struct cmon_op *b);

#endif
