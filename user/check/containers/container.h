/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What queues, stacks and priority queues share: a monitor that works on lives,
 * and a machine for what the monitor leaves open. Each kind supplies its order.
 * The monitors follow Lee and Mathur's decrease-and-conquer scheme.
 */
#ifndef CMON_CHECK_CONTAINERS_CONTAINER_H
#define CMON_CHECK_CONTAINERS_CONTAINER_H

#include "check/containers/lives.h"
#include "check/search.h"

/* The machine's data. A state is the number of values inside, above the kind's own contents. */
struct cmon_box {
	const struct cmon_container *kind;
	struct cmon_lives lives; /* with the leftovers free to go at once */
	bool conflicting;	 /* the lives could not be built */
	struct cmon_maps maps;
	uint32_t *peeks_left; /* by value */
	uint32_t *next_full;  /* by move: the call of the first "full" from there on */
	void *own;	      /* the kind's */
};

struct cmon_container {
	/* Words for sentences. */
	const char *noun;
	const char *added;
	const char *removed;

	bool first_in_first_out;
	bool last_in_first_out;

	/* Whether the lives can leave in the kind's order. Also false if the scratch fails. */
	bool (*ordered)(struct cmon_lives *lives);

	/* Pending removals are given to the leftovers with the lowest of these. */
	uint64_t (*patience)(const struct cmon_lives *lives, uint32_t life);

	/* Whether more leftovers must go than there are pending removals. May be NULL. */
	bool (*overdrawn)(struct cmon_lives *lives);

	/*
	 * The kind's share of the machine. @insert and @remove give the contents that
	 * follow the present state's. @prepare and @remaining may be NULL.
	 */
	void (*prepare)(struct cmon_search *search);
	uint32_t (*front)(const struct cmon_search *search);
	bool (*insert)(struct cmon_search *search, const struct cmon_move *move,
		       uint32_t *contents);
	uint32_t (*remove)(struct cmon_search *search);
	void (*remaining)(struct cmon_search *search, const struct cmon_move *move, int change);
};

static inline uint32_t cmon_box_size(const struct cmon_search *search)
{
	return search->state >> 32;
}

static inline uint32_t cmon_box_contents(const struct cmon_search *search)
{
	return (uint32_t)search->state;
}

/* The earliest that @life can leave, if @before other leftovers have been taken first. */
static inline uint32_t cmon_earliest_out(const struct cmon_lives *lives,
					 const struct cmon_life *life, uint32_t before)
{
	if (life->outs || life->adds > 1)
		return life->out_call;
	return before < lives->nr[VERB_TAKE] ? MAX(life->out_call, lives->takes[before]) :
					       lives->end;
}

enum cmon_verb cmon_container_refine(const struct cmon_job *job, const struct cmon_op *op,
				     enum cmon_verb verb, const char **cause);
enum cmon_finding cmon_container_monitor(struct cmon_part *part);

/* The monitor's work. With @name_copies it may go on to cmon_check_copies(). */
enum cmon_finding cmon_check_lives(struct cmon_part *part, bool name_copies);
enum cmon_finding cmon_check_copies(const struct cmon_lives *lives);
bool cmon_stack_ordered(struct cmon_lives *lives);

/* When the value that is enqueued kth can leave a bounded queue. */
struct cmon_turn {
	uint32_t from;
	uint32_t until;
};

/* One for each enqueue. NULL if memory ran out. */
struct cmon_turn *cmon_find_turns(const struct cmon_lives *lives);

extern const struct cmon_machine cmon_container_machine;

#define CMON_CONTAINER_RULES(add, removal)                    \
	[add] = { VERB_INSERT, VERB_FULL, CMON_ARG0 },        \
	[removal] = { VERB_REMOVE, VERB_EMPTY, CMON_RESULT }, \
	[CMON_PEEK] = { VERB_PEEK, VERB_EMPTY, CMON_RESULT }

#endif
