/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a history's operations to items, grouped by object. */
#ifndef CMON_CHECK_SPLIT_H
#define CMON_CHECK_SPLIT_H

#include "check/part.h"

struct cmon_split {
	struct cmon_scratch scratch; /* owns the arrays */
	struct cmon_item *items;
	uint32_t count;
	uint32_t *starts; /* part n has the items from starts[n] up to starts[n + 1] */
	uint32_t nr_parts;
};

/*
 * Settles @job's model, inferring it if there is none, and fills in the zeroed
 * @split, whose scratch the caller frees in any case. 0, -EINVAL or -ENOMEM.
 */
int cmon_split(struct cmon_split *split, struct cmon_job *job, struct cmon_error *error);

static inline struct cmon_part cmon_split_part(const struct cmon_split *split, struct cmon_job *job,
					       uint32_t number)
{
	return (struct cmon_part){
		.job = job,
		.items = split->items + split->starts[number],
		.count = split->starts[number + 1] - split->starts[number],
		.number = number,
	};
}

#endif
