/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The inside of a history, for the formats, the checker and the reports. */
#ifndef CMON_HISTORY_HISTORY_H
#define CMON_HISTORY_HISTORY_H

#include <stdbool.h>

#include <causalmon/history.h>

/* Ways in which a history is less than the whole truth. */
enum cmon_defect {
	CMON_DEFECT_REFUSED = 1 << 0,	   /* some operations went unrecorded */
	CMON_DEFECT_NO_BEGINNING = 1 << 1, /* earlier events were overwritten */
	CMON_DEFECT_BACKWARDS = 1 << 2,	   /* a lane's stamps run backwards */
	CMON_DEFECT_CUT_SHORT = 1 << 3,	   /* the file ends before its end mark */
};

#define CMON_NAME_SIZE 64

struct cmon_views;

struct cmon_history {
	struct cmon_op *ops; /* in no particular order, unless recorded: then by id */
	size_t count;
	size_t allocated;

	bool recorded; /* it came from a monitor: ids are LANE.POSITION, and @variant holds */
	enum cmon_variant variant;
	enum cmon_placement placement;
	unsigned int defects;
	uint64_t refused;

	/* What the file says of its object. Empty, 0 or false where it is silent. */
	char model[CMON_NAME_SIZE];
	char subject[CMON_NAME_SIZE];
	uint64_t capacity;
	bool has_initial;
	int64_t initial;

	struct cmon_views *views; /* under Collect; one allocation, for free() */
};

/* NULL if out of memory. */
struct cmon_history *cmon_history_new(void);

/* Room for @count operations in all. 0 or -ENOMEM. */
int cmon_history_reserve(struct cmon_history *history, size_t count);

/* A zeroed operation at the end, valid until the next. NULL if out of memory. */
struct cmon_op *cmon_history_append(struct cmon_history *history);

/* Fills in @error, which may be NULL, and returns @code. */
int cmon_error_set(struct cmon_error *error, int code, uint64_t line, const char *format, ...)
	__attribute__((format(printf, 4, 5)));

#endif
