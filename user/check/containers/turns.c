// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * In a bounded queue the kth value to be enqueued is the kth to leave, and the
 * capacity bounds when. Without these bounds a search learns of a wrong order
 * only at the front, and goes back through every order of the values behind it.
 */
#include "check/containers/container.h"

struct instant {
	uint32_t calls;	  /* of enqueues */
	uint32_t returns; /* likewise */
	uint32_t full;	  /* the latest call of a "full" that returns here */
	uint32_t behind;  /* the first enqueue return of the values that leave only after it */
	uint32_t ahead;	  /* the last enqueue call of those that reach the front before it */
};

static void find_neighbours(const struct cmon_lives *lives, struct instant *at)
{
	for (uint32_t time = 0; time <= lives->end; time++)
		at[time].behind = lives->end;
	for (const struct cmon_life *life = lives->all; life < lives->all + lives->count; life++) {
		uint32_t out = cmon_earliest_out(lives, life, 0), seen = life->front_ret;

		if (out)
			at[out - 1].behind = MIN(at[out - 1].behind, life->add_ret);
		if (seen < lives->end)
			at[seen + 1].ahead = MAX(at[seen + 1].ahead, life->add_call);
	}
	for (uint32_t time = lives->end; time--;)
		at[time].behind = MIN(at[time].behind, at[time + 1].behind);
	for (uint32_t time = 1; time <= lives->end; time++)
		at[time].ahead = MAX(at[time].ahead, at[time - 1].ahead);
}

/* An enqueue happens after those of the values ahead of it, and before those behind. */
static struct instant *tally_instants(const struct cmon_lives *lives)
{
	struct instant *at = cmon_scratch_zeroed(lives->scratch, lives->end + 1, sizeof(*at));
	const struct cmon_item *item = lives->part->items, *end = item + lives->part->count;

	if (!at)
		return NULL;
	find_neighbours(lives, at);
	for (; item < end; item++) {
		if (item->verb == VERB_INSERT) {
			uint32_t out = cmon_earliest_out(lives, &lives->all[item->value], 0);

			at[MAX(item->call, at[out].ahead)].calls++;
		} else if (item->verb == VERB_FULL) {
			at[item->ret].full = MAX(at[item->ret].full, item->call);
		}
	}
	for (const struct cmon_life *life = lives->all; life < lives->all + lives->count; life++)
		at[MIN(life->add_ret, at[life->front_ret].behind)].returns++;
	return at;
}

/*
 * The kth value must be gone by the time that k + capacity enqueues have
 * returned. It must outstay each "full" that returns before as many are called.
 */
struct cmon_turn *cmon_find_turns(const struct cmon_lives *lives)
{
	const uint64_t capacity = lives->part->job->options.capacity;
	const uint32_t count = lives->nr[VERB_INSERT];
	struct cmon_turn *turns = cmon_scratch_get(lives->scratch, count, sizeof(*turns));
	uint32_t calls = 0, returns = 0, full = 0, opened = 0, closed = 0;
	struct instant *at = tally_instants(lives);

	if (!turns || !at)
		return NULL;
	for (uint32_t time = 0; time < lives->end; time++) {
		for (calls += at[time].calls; calls - opened > capacity;)
			turns[opened++].from = full;
		for (returns += at[time].returns; returns - closed > capacity;)
			turns[closed++].until = time;
		full = MAX(full, at[time].full);
	}
	while (opened < count)
		turns[opened++].from = full;
	while (closed < count)
		turns[closed++].until = lives->end;
	cmon_scratch_put(lives->scratch, at);
	return turns;
}
