// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The priority queue, which gives its largest value first. Each poll and peek
 * needs an instant that no larger value covers. Going down from the largest,
 * cover only grows, so a union-find can skip to the next free instant.
 */
#include "check/containers/container.h"
#include "check/spec.h"
#include "check/util/sort.h"

static uint32_t next_free(uint32_t *skip, uint32_t time)
{
	while (skip[time] != time) {
		skip[time] = skip[skip[time]];
		time = skip[time];
	}
	return time;
}

static void cover(uint32_t *skip, const struct cmon_life *life)
{
	uint32_t time = next_free(skip, life->add_ret + 1);

	for (; time < life->out_call; time = next_free(skip, time + 1))
		skip[time] = life->out_call;
}

/* The peeks' places among the items, by value. */
static struct cmon_pair *list_peeks(const struct cmon_lives *lives)
{
	const struct cmon_part *part = lives->part;
	struct cmon_pair *peeks = cmon_scratch_get(lives->scratch, lives->nr[VERB_PEEK],
						   sizeof(*peeks));
	uint32_t count = 0;

	for (uint32_t i = 0; peeks && count < lives->nr[VERB_PEEK]; i++)
		if (part->items[i].verb == VERB_PEEK)
			peeks[count++] = (struct cmon_pair){ part->items[i].value, i };
	return peeks && cmon_sort(lives->scratch, peeks, count) ? peeks : NULL;
}

static bool ordered(struct cmon_lives *lives)
{
	uint32_t *skip = cmon_scratch_get(lives->scratch, lives->end + 1, sizeof(*skip));
	struct cmon_pair *peeks = list_peeks(lives);
	uint32_t peeks_left = lives->nr[VERB_PEEK];

	if (!skip || !peeks)
		return false;
	for (uint32_t time = 0; time <= lives->end; time++)
		skip[time] = time;
	for (uint32_t value = lives->nr_values; value--;) {
		const struct cmon_life *life = &lives->all[value];

		for (; peeks_left && peeks[peeks_left - 1].key == value; peeks_left--) {
			const struct cmon_item *peek =
				&lives->part->items[peeks[peeks_left - 1].value];

			if (next_free(skip, MAX(peek->call, life->add_call)) > peek->ret)
				return false;
		}
		if (next_free(skip, life->out_call) > life->out_ret)
			return false;
		if (cmon_life_covers(life))
			cover(skip, life);
	}
	return true;
}

static uint64_t patience(const struct cmon_lives *lives, uint32_t life)
{
	return lives->nr_values - life;
}

/* The contents are a map from each value to how many of it there are. */
static void prepare(struct cmon_search *search)
{
	struct cmon_box *box = search->data;

	cmon_maps_init(&box->maps, &search->scratch, box->lives.nr_values);
}

static uint32_t front(const struct cmon_search *search)
{
	const struct cmon_box *box = search->data;

	return cmon_map_last(&box->maps, cmon_box_contents(search));
}

static uint32_t change_count(struct cmon_search *search, uint32_t value, int change)
{
	struct cmon_box *box = search->data;
	uint32_t contents = cmon_box_contents(search);

	return cmon_map_set(&box->maps, contents, value,
			    cmon_map_get(&box->maps, contents, value) + change);
}

/* When a value goes in makes no difference later, so it waits until it is due or looked for. */
static bool is_wanted(const struct cmon_search *search, const struct cmon_move *insert)
{
	const struct cmon_box *box = search->data;

	if (insert == cmon_due(search) || (search->job->options.capacity && box->lives.takes))
		return true;
	for_each_open(search, move)
		if (move->verb == VERB_FULL ||
		    ((move->verb == VERB_REMOVE || move->verb == VERB_PEEK) &&
		     move->a == insert->a))
			return true;
	return false;
}

static bool insert(struct cmon_search *search, const struct cmon_move *move, uint32_t *contents)
{
	if (!is_wanted(search, move))
		return false;
	*contents = change_count(search, move->a, 1);
	return true;
}

static uint32_t remove_front(struct cmon_search *search)
{
	return change_count(search, front(search), -1);
}

static const struct cmon_container container = {
	.noun = "priority queue",
	.added = "inserted",
	.removed = "polled",
	.ordered = ordered,
	.patience = patience,
	.prepare = prepare,
	.front = front,
	.insert = insert,
	.remove = remove_front,
};

static enum cmon_verb refine(const struct cmon_job *job, const struct cmon_op *op,
			     enum cmon_verb verb, const char **cause)
{
	if (!op->kinds)
		return verb;
	if ((verb == VERB_INSERT && cmon_op_kind(op, CMON_ARG0) == CMON_ATOM) ||
	    (verb != VERB_INSERT && cmon_verb_has_value(verb) && op->outcome == CMON_DONE &&
	     cmon_op_kind(op, CMON_RESULT) == CMON_ATOM)) {
		*cause = "a priority must be an integer";
		return VERB_INVALID;
	}
	return cmon_container_refine(job, op, verb, cause);
}

static const struct cmon_rule rules[CMON_NR_METHODS] = {
	CMON_CONTAINER_RULES(CMON_INSERT, CMON_POLL),
};

const struct cmon_spec cmon_priority_queue_spec = {
	.name = "priority-queue",
	.rules = rules,
	.refine = refine,
	.monitor = cmon_container_monitor,
	.machine = &cmon_container_machine,
	.container = &container,
};
