// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Gathers each value's operations into its life, and rejects those that conflict. */
#include "check/containers/container.h"
#include "check/spec.h"
#include "check/util/sort.h"

static struct cmon_life unbound_life(const struct cmon_lives *lives)
{
	return (struct cmon_life){
		.add_ret = lives->end,
		.out_ret = lives->end,
		.front_ret = lives->end,
	};
}

static void gather(struct cmon_lives *lives)
{
	const struct cmon_item *item = lives->part->items, *end = item + lives->part->count;

	for (; item < end; item++) {
		struct cmon_life *life = &lives->all[item->value];

		if (end - item > LOOK_AHEAD)
			__builtin_prefetch(&lives->all[item[LOOK_AHEAD].value], 1);
		if (item->verb == VERB_INSERT) {
			life->adds++;
			life->add_call = item->call;
			life->add_ret = MIN(item->ret, lives->end);
		} else if (cmon_verb_has_value(item->verb)) {
			life->out_call = MAX(life->out_call, item->call);
			life->front_ret = MIN(life->front_ret, item->ret);
			if (item->verb == VERB_REMOVE) {
				life->outs++;
				life->out_ret = item->ret;
			}
		}
	}
}

/* A value is added before it is seen, and seen before it is removed. */
static bool tighten(struct cmon_life *life)
{
	life->add_ret = MIN(life->add_ret, life->front_ret);
	life->out_call = MAX(life->out_call, life->add_call);
	return life->add_call <= life->add_ret && life->out_call <= life->out_ret;
}

/*
 * Whatever the order, a value's kth add falls between the kth call and the kth
 * return among its adds, and likewise its kth removal. @times has those four
 * sorted runs. In a queue the kth add and the kth removal are of one copy.
 */
static bool pair_copies(struct cmon_lives *lives, struct cmon_life *life,
			const struct cmon_pair *times, bool keep)
{
	const uint32_t adds = life->adds, outs = life->outs;

	*life = unbound_life(lives);
	life->adds = adds;
	life->outs = outs;
	life->copies = keep ? lives->count : 0;
	for (uint32_t k = 0; k < adds; k++) {
		struct cmon_life copy = {
			.add_call = times[k].key,
			.add_ret = times[adds + k].key,
			.out_call = k < outs ? times[2 * adds + k].key : lives->end,
			.out_ret = k < outs ? times[2 * adds + outs + k].key : lives->end,
			.adds = 1,
			.outs = k < outs,
		};

		copy.front_ret = copy.out_ret;
		if (!tighten(&copy))
			return false;
		if (keep)
			lives->all[lives->count++] = copy;
	}
	return true;
}

static bool pair_repeats(struct cmon_lives *lives)
{
	const struct cmon_part *part = lives->part;
	struct cmon_pair *times = cmon_scratch_get(lives->scratch, part->count, 2 * sizeof(*times));
	bool keep = part->job->spec->container->first_in_first_out && !lives->nr[VERB_TAKE];
	uint32_t count = 0;

	for (uint32_t i = 0; times && i < part->count; i++) {
		const struct cmon_item *item = &part->items[i];
		uint64_t run = item->value * 4ULL + (item->verb == VERB_REMOVE ? 2 : 0);

		if ((item->verb != VERB_INSERT && item->verb != VERB_REMOVE) ||
		    lives->all[item->value].adds < 2)
			continue;
		times[count++] = (struct cmon_pair){ run << 32 | item->call, item->value };
		times[count++] = (struct cmon_pair){ (run + 1) << 32 | MIN(item->ret, lives->end),
						     item->value };
	}
	if (!times || !cmon_sort(lives->scratch, times, count))
		return false;
	for (uint32_t at = 0; at < count;) {
		struct cmon_life *life = &lives->all[times[at].value];

		if (!pair_copies(lives, life, &times[at], keep))
			return false;
		at += 2 * (life->adds + life->outs);
	}
	cmon_scratch_put(lives->scratch, times);
	return true;
}

static bool list_takes(struct cmon_lives *lives)
{
	const struct cmon_part *part = lives->part;
	struct cmon_heap heap = { 0 };

	heap.entries = cmon_scratch_get(lives->scratch, lives->nr[VERB_TAKE], sizeof(uint64_t));
	lives->takes = cmon_scratch_get(lives->scratch, lives->nr[VERB_TAKE], sizeof(uint32_t));
	if (!heap.entries || !lives->takes)
		return false;
	for (uint32_t i = 0; i < part->count; i++)
		if (part->items[i].verb == VERB_TAKE)
			cmon_heap_push(&heap, part->items[i].call);
	for (uint32_t i = 0; heap.count; i++)
		lives->takes[i] = cmon_heap_pop(&heap);
	return true;
}

static bool settle(struct cmon_lives *lives, uint32_t value)
{
	struct cmon_life *life = &lives->all[value];

	if (!life->adds || life->outs > life->adds)
		return false;
	if (life->adds > 1) {
		lives->repeats = true;
		return true;
	}
	if (!tighten(life))
		return false;
	if (!life->outs) {
		lives->leftovers[lives->nr_leftovers++] = (struct cmon_leftover){ value,
										  life->out_call };
		life->out_call = lives->end;
	}
	return true;
}

bool cmon_lives_build(struct cmon_lives *lives)
{
	uint32_t room;

	if (!cmon_lives_number(lives) || lives->nr_values > lives->nr[VERB_INSERT])
		return false;
	/* There are at most two copies for each add beyond a value's first. */
	room = lives->nr_values + 2 * (lives->nr[VERB_INSERT] - lives->nr_values) + 1;
	lives->all = cmon_scratch_get(lives->scratch, room, sizeof(*lives->all));
	lives->leftovers = cmon_scratch_get(lives->scratch, lives->nr_values,
					    sizeof(*lives->leftovers));
	if (!lives->all || !lives->leftovers || (lives->nr[VERB_TAKE] && !list_takes(lives)))
		return false;
	for (lives->count = 0; lives->count < lives->nr_values; lives->count++)
		lives->all[lives->count] = unbound_life(lives);
	gather(lives);
	for (uint32_t value = 0; value < lives->nr_values; value++)
		if (!settle(lives, value))
			return false;
	if (lives->repeats && !pair_repeats(lives))
		return false;
	lives->all[lives->count] = unbound_life(lives);
	lives->all[lives->count].adds = 1;
	return true;
}

void cmon_lives_release(struct cmon_lives *lives, uint32_t time)
{
	for (uint32_t i = 0; i < lives->nr_leftovers; i++)
		lives->all[lives->leftovers[i].life].out_call = MAX(lives->leftovers[i].floor,
								    time);
}

uint32_t *cmon_lives_cover(const struct cmon_lives *lives)
{
	uint32_t *cover = cmon_scratch_zeroed(lives->scratch, lives->end + 2, sizeof(*cover));

	if (!cover)
		return NULL;
	for (const struct cmon_life *life = lives->all; life < lives->all + lives->count; life++) {
		if (cmon_life_covers(life)) {
			cover[life->add_ret + 1]++;
			cover[life->out_call]--;
		}
	}
	for (uint32_t time = 1; time <= lives->end; time++)
		cover[time] += cover[time - 1];
	return cover;
}

uint32_t *cmon_lives_gaps(const struct cmon_lives *lives)
{
	uint32_t *gaps = cmon_lives_cover(lives), count = 0;

	for (uint32_t time = 0; gaps && time <= lives->end + 1; time++) {
		bool is_gap = !gaps[time];

		gaps[time] = count;
		count += is_gap;
	}
	return gaps;
}
