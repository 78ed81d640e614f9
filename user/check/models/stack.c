// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The stack. Its order is checked in containers/peel.c. */
#include "check/containers/container.h"
#include "check/spec.h"

/* The first return of an "empty" that is called after each instant. NULL if memory ran out. */
static uint32_t *next_empties(const struct cmon_lives *lives)
{
	uint32_t *next = cmon_scratch_get(lives->scratch, lives->end + 1, sizeof(*next));
	const struct cmon_part *part = lives->part;

	if (!next)
		return NULL;
	for (uint32_t time = 0; time <= lives->end; time++)
		next[time] = lives->end;
	for (const struct cmon_item *item = part->items; item < part->items + part->count; item++)
		if (item->verb == VERB_EMPTY && item->call)
			next[item->call - 1] = MIN(next[item->call - 1], item->ret);
	for (uint32_t time = lives->end; time--;)
		next[time] = MIN(next[time], next[time + 1]);
	return next;
}

/* A leftover must be gone before the value beneath it is popped, and before the next "empty". */
static bool ordered(struct cmon_lives *lives)
{
	const uint32_t *empties;

	if (!cmon_stack_ordered(lives))
		return false;
	if (!lives->deadlines)
		return true;
	empties = next_empties(lives);
	for (uint32_t i = 0; empties && i < lives->nr_leftovers; i++) {
		uint32_t life = lives->leftovers[i].life;

		lives->deadlines[life] = MIN(lives->deadlines[life],
					     empties[lives->all[life].add_ret]);
	}
	return empties;
}

static uint64_t patience(const struct cmon_lives *lives, uint32_t life)
{
	return (uint64_t)lives->deadlines[life] << 32 | (lives->end - lives->all[life].add_call);
}

/* A leftover can stay only if it is pushed after every "empty", onto nothing that is popped. */
static bool overdrawn(struct cmon_lives *lives)
{
	const uint32_t *empties = next_empties(lives), *gaps;
	uint32_t leaving = 0;

	for (uint32_t i = 0; i < lives->nr_leftovers; i++)
		lives->all[lives->leftovers[i].life].out_call = 0;
	gaps = cmon_lives_gaps(lives);
	for (uint32_t i = 0; empties && gaps && i < lives->nr_leftovers; i++) {
		const struct cmon_life *life = &lives->all[lives->leftovers[i].life];

		leaving += empties[life->add_ret] < lives->end ||
			   !cmon_has_gap(gaps, life->add_call, life->add_ret);
	}
	return leaving > lives->nr[VERB_TAKE];
}

/* The contents are the number of the top cell, or 0. */
struct cell {
	uint32_t below;
	uint32_t value;
	uint32_t deadline; /* by when it must be popped, for its own sake or a lower value's */
};

static const struct cell *top(const struct cmon_search *search)
{
	return search->interner.blobs[cmon_box_contents(search)].data;
}

static uint32_t front(const struct cmon_search *search)
{
	return top(search)->value;
}

/* Neither the value, nor one that is sure to land on it, may stay past the deadline. */
static bool insert(struct cmon_search *search, const struct cmon_move *move, uint32_t *contents)
{
	const struct cmon_lives *lives = &((struct cmon_box *)search->data)->lives;
	const struct cmon_life *life = &lives->all[move->a];
	struct cell cell = { cmon_box_contents(search), move->a, life->out_ret };
	uint32_t out = cmon_earliest_out(lives, life, 0);

	if (cell.below)
		cell.deadline = MIN(cell.deadline, top(search)->deadline);
	for_each_open(search, other)
		if (other->verb == VERB_INSERT && other->ret < out)
			out = MAX(out, cmon_earliest_out(lives, &lives->all[other->a], 0));
	if (out > cell.deadline)
		return false;
	*contents = cmon_intern(&search->interner, &cell, sizeof(cell));
	return true;
}

static uint32_t remove_top(struct cmon_search *search)
{
	return top(search)->below;
}

static const struct cmon_container container = {
	.noun = "stack",
	.added = "pushed",
	.removed = "popped",
	.last_in_first_out = true,
	.ordered = ordered,
	.patience = patience,
	.overdrawn = overdrawn,
	.front = front,
	.insert = insert,
	.remove = remove_top,
};

static const struct cmon_rule rules[CMON_NR_METHODS] = {
	CMON_CONTAINER_RULES(CMON_PUSH, CMON_POP),
};

const struct cmon_spec cmon_stack_spec = {
	.name = "stack",
	.rules = rules,
	.refine = cmon_container_refine,
	.monitor = cmon_container_monitor,
	.machine = &cmon_container_machine,
	.container = &container,
};
