/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The standard methods: their words, and which fields they use. */
#ifndef CMON_HISTORY_METHOD_H
#define CMON_HISTORY_METHOD_H

#include "history/history.h"

/* A method that is only a number is written as this and the number. */
#define CMON_METHOD_PREFIX "method-"

struct cmon_method_info {
	const char *name;
	unsigned int args;    /* 0, 1 or 2 */
	bool returns;	      /* a result */
	const char *declined; /* what CMON_DECLINED means here, such as "empty" */
};

/* Never NULL. A client's own method has no name, one argument and a result. */
const struct cmon_method_info *cmon_method_info(unsigned int method);

/* The standard method that @word means for @model, which may be NULL or unknown; or 0. */
unsigned int cmon_method_find(const char *word, const char *model);

/* The number of @history's own method @word, which must last as long. Or a negative errno. */
int cmon_method_intern(struct cmon_history *history, const char *word);

#endif
