/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Finding a subject's shared object, loading it, and holding it to its model. */
#ifndef CMON_STRESS_SUBJECT_H
#define CMON_STRESS_SUBJECT_H

#include <limits.h>

#include <causalmon/subject.h>

#include "history/history.h"

#define METHOD_BIT(method) (1U << (method))
#define METHOD_LIMIT 32

enum family {
	FAMILY_SEQUENCE, /* queue and stack */
	FAMILY_PRIORITY,
	FAMILY_SET,
	FAMILY_MAP,
	FAMILY_WORD, /* register and counter */
	FAMILY_LOCK,
};

/* What a workload must know of a model. The masks are of METHOD_BIT()s. */
struct stress_model {
	const char *name;
	enum family family;
	uint32_t produce; /* what CMON_SINGLE_PRODUCER leaves to one thread */
	uint32_t consume; /* what CMON_SINGLE_CONSUMER does */
	/*
	 * A subject has a method from each, or no fault could show. The prefill uses the
	 * first; for a subject that holds items they are the one way in and the one way out.
	 */
	uint32_t needs[2];
};

/* What a subject says of itself, as plain data that outlives the process that loaded it. */
struct subject_info {
	struct stress_model model; /* its name points into the tool, which a fork shares */
	uint32_t methods;
	uint32_t capacity;
	uint32_t flags;
	char summary[128];
};

struct subject {
	char name[CMON_NAME_SIZE];
	char path[PATH_MAX];
	struct subject_info info;
};

static inline bool subject_holds_items(const struct subject_info *info)
{
	return info->model.family == FAMILY_SEQUENCE || info->model.family == FAMILY_PRIORITY;
}

/*
 * Fills in the name and path for @word, a built-in subject or a plug-in's file.
 * 0, or a negative errno with @error filled in: -ESRCH for an unknown built-in.
 */
int subject_find(struct subject *subject, const char *word, struct cmon_error *error);

/* The built-in subjects' names, sorted and ended by NULL, in one block for free(); or NULL. */
const char **subject_names(void);

/* Runs the plug-in's constructors, so only a worker process may call it. NULL with @error. */
const struct cmon_subject *subject_load(const char *path, struct subject_info *info,
					struct cmon_error *error);

#endif
