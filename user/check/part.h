/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the checker works on. A job is one call of cmon_check(). It splits into
 * parts, one for each object, and a part is an array of items: operations cut
 * down to what the algorithms need. A part fits if some order of its items suits
 * both time and the model, and is a misfit if none does.
 *
 * In user/check/, as in the literature, a model's "monitor" is an algorithm that
 * decides a part without search. It is not the monitor that records.
 */
#ifndef CMON_CHECK_PART_H
#define CMON_CHECK_PART_H

#include <causalmon/check.h>

#include "check/util/scratch.h"
#include "history/value.h"

#define CMON_MAX_ITEMS (1U << 28)

/* How many items ahead to prefetch, where each touches memory at random. */
#define LOOK_AHEAD 16

/* The return time of a pending item. All other times are less. */
#define NEVER UINT32_MAX

/* What an operation means to its model, given its outcome. The tests below rely on the order. */
enum cmon_verb {
	VERB_INVALID, /* the model lacks it */
	VERB_IDLE,    /* it neither changes the object nor says anything of it */

	/* These only observe, so leaving one out can never cause a violation. */
	VERB_READ,
	VERB_DIFFERS, /* a compare-and-set that found another value */
	VERB_IS_ON,   /* a lock is held, or an element present */
	VERB_IS_OFF,
	VERB_EMPTY,
	VERB_FULL,
	VERB_PEEK,

	VERB_INSERT,
	VERB_REMOVE,
	VERB_TAKE, /* a pending removal, whose value is not known */
	VERB_WRITE,
	VERB_CAS,
	VERB_TURN_ON,
	VERB_TURN_OFF,
	VERB_FORCE_ON, /* whether or not it was on */
	VERB_ADD,
	VERB_FETCH_ADD,
	VERB_APPEND,
	VERB_OTHER, /* only its model's machine knows */
};

static inline bool cmon_verb_observes(enum cmon_verb verb)
{
	return verb <= VERB_PEEK;
}

/* Whether a container's item names one of its values. */
static inline bool cmon_verb_has_value(enum cmon_verb verb)
{
	return verb >= VERB_PEEK && verb <= VERB_REMOVE;
}

struct cmon_item {
	uint32_t call; /* times keep their order, not their size */
	uint32_t ret;
	uint32_t value; /* in a container or a set; values keep their order too */
	uint32_t index; /* in the history */
	uint8_t verb;
	bool optional; /* it takes effect within its time, or not at all */
};

enum cmon_finding {
	FOUND_OPEN, /* a monitor cannot tell, or a search used up its steps */
	FOUND_FIT,
	FOUND_MISFIT,
	FOUND_NO_TIME,
	FOUND_NO_MEMORY,
};

struct cmon_job {
	const struct cmon_history *history;
	const struct cmon_spec *spec;
	struct cmon_check_options options; /* with the defaults filled in */
	struct cmon_value initial;
	bool any_initial;    /* a register may start with any value */
	bool unchecked_full; /* some "full" was left out, for want of a capacity */
	double deadline;
	atomic_llong memory;	  /* what the searches may still take */
	atomic_uint first_misfit; /* the parts after this one need no answer */
};

struct cmon_part {
	struct cmon_job *job;
	struct cmon_item *items; /* deciding a part may reorder them, and renumber their fields */
	uint32_t count;
	uint32_t number;  /* among the job's parts */
	bool windowed;	  /* it is a piece of the part that it is numbered for */
	bool vague;	  /* its beginning was cut off, so it may start in any state */
	bool only_misfit; /* all that matters is whether it is a misfit */
	bool focused;	  /* a set's reads speak of the element @focus alone */
	struct cmon_value focus;
	uint64_t steps; /* what a search may still spend */

	/* What a search leaves behind. */
	bool searched;
	uint32_t progress; /* the most items that it had in order */
	uint32_t stuck;	   /* the history's index of the furthest that it could not pass */
	uint32_t *order;   /* if not NULL, receives a fitting order as history indices */
	uint32_t ordered;
};

/* An empty part in which to try some weaker form of @part. */
static inline struct cmon_part cmon_part_trial(const struct cmon_part *part,
					       struct cmon_item *items, uint64_t steps)
{
	return (struct cmon_part){
		.job = part->job,
		.items = items,
		.number = part->number,
		.vague = part->vague,
		.only_misfit = true,
		.focused = part->focused,
		.focus = part->focus,
		.steps = steps,
	};
}

static inline const struct cmon_op *cmon_job_op(const struct cmon_job *job, uint32_t index)
{
	return &job->history->ops[index];
}

static inline bool cmon_op_answered(const struct cmon_op *op)
{
	return op->outcome == CMON_DONE || op->outcome == CMON_DECLINED;
}

static inline bool cmon_item_is_required(const struct cmon_item *item)
{
	return item->ret != NEVER && !item->optional;
}

/* Forgets @item's response. False if nothing of it is left to matter. */
static inline bool cmon_item_suspend(struct cmon_item *item)
{
	item->ret = NEVER;
	item->optional = false;
	if (item->verb == VERB_REMOVE)
		item->verb = VERB_TAKE;
	return !cmon_verb_observes(item->verb);
}

/* Leaves the model unset if none is named. 0, or an error as from cmon_check(). */
int cmon_job_init(struct cmon_job *job, const struct cmon_history *history,
		  const struct cmon_check_options *given, struct cmon_error *error);

/* Seconds, on the clock of a job's deadline. */
double cmon_now(void);

/* A stable sort by call. False if memory ran out. */
bool cmon_part_sort(struct cmon_part *part);

/* By the model's monitor, and by search where that cannot tell. */
enum cmon_finding cmon_part_decide(struct cmon_part *part);

#endif
