// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Decides a container's history without search. It is exact if values are
 * distinct, the capacity is never at stake and no removal is pending. Otherwise
 * a misfit under weaker demands is still a misfit, and a fit under one choice of
 * what the pending removals took is still a fit.
 */
#include "check/containers/container.h"
#include "check/spec.h"
#include "check/util/sort.h"

/* How the least and the most that a container can hold change at an instant. */
struct change {
	int32_t least;
	int32_t most;
};

static struct change *count_changes(const struct cmon_lives *lives)
{
	struct change *at = cmon_scratch_zeroed(lives->scratch, lives->end + 2, sizeof(*at));
	const struct cmon_item *item = lives->part->items, *end = item + lives->part->count;

	for (; at && item < end; item++) {
		uint32_t ret = MIN(item->ret, lives->end);

		if (item->verb == VERB_INSERT) {
			at[item->call].most++;
			at[ret].least += item->ret != NEVER;
		} else if (!cmon_verb_observes(item->verb)) {
			at[item->call].least--;
			at[ret + 1].most--;
		}
	}
	return at;
}

/* By counting alone: FOUND_FIT if the capacity can never matter. */
static enum cmon_finding check_capacity(const struct cmon_lives *lives)
{
	const struct cmon_part *part = lives->part;
	const int64_t capacity = MIN(part->job->options.capacity, INT32_MAX);
	bool matters = lives->nr[VERB_FULL];
	struct change held = { 0 }, *changes;
	uint32_t *fullish; /* by instant: at how many before it the container may be full */

	if (!capacity)
		return FOUND_FIT;
	changes = count_changes(lives);
	fullish = cmon_scratch_zeroed(lives->scratch, lives->end + 2, sizeof(*fullish));
	if (!changes || !fullish)
		return FOUND_NO_MEMORY;
	for (uint32_t time = 0; time <= lives->end; time++) {
		held.least += changes[time].least;
		held.most += changes[time].most;
		if (held.least > capacity)
			return FOUND_MISFIT;
		matters |= held.most > capacity;
		fullish[time + 1] = fullish[time] + (held.most >= capacity);
	}
	for (const struct cmon_item *item = part->items; item < part->items + part->count; item++)
		if (item->verb == VERB_FULL && !cmon_has_gap(fullish, item->call, item->ret))
			return FOUND_MISFIT;
	cmon_scratch_put(lives->scratch, fullish);
	cmon_scratch_put(lives->scratch, changes);
	return matters ? FOUND_OPEN : FOUND_FIT;
}

/* Each "empty" needs an instant that no value covers. */
static bool empties_fit(const struct cmon_lives *lives)
{
	const struct cmon_part *part = lives->part;
	uint32_t *gaps = cmon_lives_gaps(lives);

	if (!gaps)
		return false;
	for (const struct cmon_item *item = part->items; item < part->items + part->count; item++)
		if (item->verb == VERB_EMPTY && !cmon_has_gap(gaps, item->call, item->ret))
			return false;
	cmon_scratch_put(lives->scratch, gaps);
	return true;
}

static bool lives_fit(struct cmon_lives *lives)
{
	return (!lives->nr[VERB_EMPTY] || empties_fit(lives)) &&
	       lives->part->job->spec->container->ordered(lives);
}

/* Gives the earliest pending removals to the least patient leftovers; the rest stay. */
static bool assign_takes(struct cmon_lives *lives, const struct cmon_container *kind)
{
	struct cmon_pair *line = cmon_scratch_get(lives->scratch, lives->nr_leftovers,
						  sizeof(*line));
	uint32_t count = 0;

	for (uint32_t i = 0; line && i < lives->nr_leftovers; i++) {
		uint32_t life = lives->leftovers[i].life;

		if (lives->all[life].add_ret < lives->end)
			line[count++] = (struct cmon_pair){ kind->patience(lives, life), i };
	}
	if (!line || !cmon_sort(lives->scratch, line, count))
		return false;
	cmon_lives_release(lives, lives->end);
	for (uint32_t i = 0; i < MIN(count, lives->nr[VERB_TAKE]); i++) {
		const struct cmon_leftover *leftover = &lives->leftovers[line[i].value];

		lives->all[leftover->life].out_call = MAX(leftover->floor, lives->takes[i]);
	}
	return true;
}

static enum cmon_finding check_with_takes(struct cmon_lives *lives)
{
	const struct cmon_container *kind = lives->part->job->spec->container;

	/* In a queue, the leftover whose add returns first is always the most urgent. */
	if (kind->first_in_first_out && !lives->nr[VERB_PEEK])
		return assign_takes(lives, kind) && lives_fit(lives) ? FOUND_FIT : FOUND_MISFIT;

	/* If it does not fit even when one pending removal may take all leftovers, it cannot. */
	lives->deadlines = cmon_scratch_get(lives->scratch, lives->count, sizeof(uint32_t));
	cmon_lives_release(lives, lives->takes[0]);
	if (!lives->deadlines || !lives_fit(lives) || !assign_takes(lives, kind))
		return FOUND_MISFIT;
	lives->deadlines = NULL;
	if (lives_fit(lives))
		return FOUND_FIT;
	return kind->overdrawn && kind->overdrawn(lives) ? FOUND_MISFIT : FOUND_OPEN;
}

static enum cmon_finding check_built(struct cmon_lives *lives)
{
	enum cmon_finding room = check_capacity(lives), order;

	if (room != FOUND_FIT && room != FOUND_OPEN)
		return room;
	if (lives->nr[VERB_TAKE] && lives->nr_leftovers)
		order = check_with_takes(lives);
	else
		order = lives_fit(lives) ? FOUND_FIT : FOUND_MISFIT;
	if (order != FOUND_FIT)
		return order;
	return lives->repeats ? FOUND_OPEN : room;
}

/* The steps above say "misfit" when the scratch fails too, which the last line sets right. */
enum cmon_finding cmon_check_lives(struct cmon_part *part, bool name_copies)
{
	struct cmon_scratch scratch = { 0 };
	struct cmon_lives lives = { .part = part, .scratch = &scratch };
	enum cmon_finding finding = cmon_lives_build(&lives) ? check_built(&lives) : FOUND_MISFIT;

	if (finding == FOUND_OPEN && lives.repeats && name_copies)
		finding = cmon_check_copies(&lives);
	cmon_scratch_free(&scratch);
	return scratch.failed ? FOUND_NO_MEMORY : finding;
}

enum cmon_finding cmon_container_monitor(struct cmon_part *part)
{
	return cmon_check_lives(part, part->job->spec->container->last_in_first_out);
}

enum cmon_verb cmon_container_refine(const struct cmon_job *job, const struct cmon_op *op,
				     enum cmon_verb verb, const char **cause)
{
	if (!op->kinds || !cmon_verb_has_value(verb))
		return verb;
	if (verb == VERB_INSERT && cmon_op_kind(op, CMON_ARG0) == CMON_NIL) {
		*cause = "nil means empty, so it cannot be a value";
		return VERB_INVALID;
	}
	if (verb != VERB_INSERT && op->outcome == CMON_DONE &&
	    cmon_op_kind(op, CMON_RESULT) == CMON_NIL)
		return VERB_EMPTY;
	return verb;
}
