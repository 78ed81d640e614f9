/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* One line of fastlin's format: method, value, call time and return time. */
#ifndef CMON_HISTORY_TEXT_FASTLIN_H
#define CMON_HISTORY_TEXT_FASTLIN_H

#include "history/text/text.h"

enum cmon_fastlin_type {
	CMON_FASTLIN_QUEUE,
	CMON_FASTLIN_STACK,
	CMON_FASTLIN_PRIORITY_QUEUE,
	CMON_FASTLIN_SET,
	CMON_FASTLIN_UNTYPED,
};

/* Some whole lines of a file. */
struct cmon_fastlin_part {
	const char *at; /* afterwards, the place of a fault */
	const char *end;
	enum cmon_fastlin_type type;
	uint64_t tie_shift;  /* to take off each return time */
	uint64_t line;	     /* the number of the first */
	struct cmon_op *ops; /* room for one on each line */
	size_t count;
	bool has_instants;    /* some operation returns at the time of its call */
	const char *expected; /* what should have stood at @at, or NULL if all is well */
};

/* Reads each line into an operation. */
void cmon_fastlin_read_part(struct cmon_fastlin_part *part);

#endif
