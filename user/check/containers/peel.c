// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The stack's monitor. A value can lie at the bottom if each of its operations
 * has an instant that no other value covers. Such a value is peeled off, which
 * uncovers more instants; the history fits if all values can be peeled.
 *
 * Each instant is reported once, when nothing covers it, and meets the needs of
 * the operations that span it. A peek is also met when only its own value does.
 */
#include "check/containers/container.h"
#include "check/containers/trees.h"
#include "check/util/sort.h"

struct need {
	uint32_t ret;
	uint32_t life : 30;
	uint32_t is_push : 1;
	uint32_t met : 1;
};

/* Instants to come, and the needs that they may meet. */
struct level {
	struct cmon_counts counts;
	struct cmon_pair *sorted; /* needs by call; for peeks, by life first */
	uint32_t count;
	struct cmon_row row;
};

struct peel {
	struct cmon_lives *lives;
	struct cmon_scratch scratch;
	struct need *needs;  /* the peeks come first */
	struct level bare;   /* instants that no value covers, for all needs */
	struct level single; /* those that at most one does, for peeks */
	uint32_t *owners; /* a Fenwick tree: the exclusive or of the lives that cover an instant */
	uint32_t *unmet;  /* by life */
	uint32_t *ready;
	uint32_t nr_ready;
	uint32_t nr_left;
	uint32_t deadline; /* of the value being peeled */
};

/* A value that covers nothing is in nobody's way, and can be peeled last. */
static bool takes_part(const struct cmon_lives *lives, const struct cmon_life *life)
{
	return cmon_life_covers(life) || (lives->deadlines && !life->outs);
}

static void add_need(struct peel *peel, uint32_t life, uint32_t call, uint32_t ret, bool is_push)
{
	uint32_t number = peel->bare.count++;

	peel->needs[number] = (struct need){ ret, life, is_push, false };
	peel->bare.sorted[number] = (struct cmon_pair){ call, number };
	peel->unmet[life]++;
}

static void list_needs(struct peel *peel)
{
	const struct cmon_lives *lives = peel->lives;

	for (uint32_t i = 0; lives->nr[VERB_PEEK] && i < lives->part->count; i++) {
		const struct cmon_item *item = &lives->part->items[i];
		const struct cmon_life *life = &lives->all[item->value];

		if (item->verb == VERB_PEEK && takes_part(lives, life))
			add_need(peel, item->value, MAX(item->call, life->add_call),
				 MIN(item->ret, life->out_ret), false);
	}
	peel->single.count = peel->bare.count;
	for (uint32_t i = 0; i < lives->count; i++) {
		const struct cmon_life *life = &lives->all[i];

		if (!takes_part(lives, life))
			continue;
		add_need(peel, i, life->add_call, life->add_ret, true);
		add_need(peel, i, life->out_call, life->out_ret, false);
		peel->nr_left++;
	}
}

static bool build_level(struct peel *peel, struct level *level, const uint32_t *cover)
{
	struct cmon_scratch *scratch = &peel->scratch;

	if (!cmon_sort(scratch, level->sorted, level->count))
		return false;
	cmon_counts_init(&level->counts, scratch, cover, peel->lives->end + 1);
	cmon_row_init(&level->row, scratch, level->count);
	if (scratch->failed)
		return false;
	for (uint32_t i = 0; i < level->count; i++)
		cmon_row_set(&level->row, i, peel->needs[level->sorted[i].value].ret);
	cmon_row_close(&level->row);
	return true;
}

static void flip_owner(struct peel *peel, uint32_t which)
{
	const struct cmon_life *life = &peel->lives->all[which];

	if (!cmon_life_covers(life))
		return;
	for (uint32_t at = life->add_ret + 1; at <= peel->lives->end; at += at & -at)
		peel->owners[at] ^= which;
	for (uint32_t at = life->out_call; at <= peel->lives->end; at += at & -at)
		peel->owners[at] ^= which;
}

static uint32_t owner_of(const struct peel *peel, uint32_t instant)
{
	uint32_t owner = 0;

	for (; instant; instant &= instant - 1)
		owner ^= peel->owners[instant];
	return owner;
}

static uint32_t first_with_key(const struct level *level, uint64_t key)
{
	uint32_t low = 0, high = level->count;

	while (low < high) {
		uint32_t middle = low + (high - low) / 2;

		if (level->sorted[middle].key < key)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* Meets the needs in @level that span @instant, and whose keys start with @life. */
static void meet(struct peel *peel, struct level *level, uint64_t life, uint32_t instant)
{
	uint32_t at = life ? first_with_key(level, life << 32) : 0;

	while ((at = cmon_row_find(&level->row, at, instant)) < level->count &&
	       level->sorted[at].key <= (life << 32 | instant)) {
		struct need *need = &peel->needs[level->sorted[at].value];

		cmon_row_remove(&level->row, at);
		if (need->is_push && peel->lives->deadlines)
			peel->lives->deadlines[need->life] = peel->deadline;
		if (!need->met && !--peel->unmet[need->life])
			peel->ready[peel->nr_ready++] = need->life;
		need->met = true;
	}
}

static void uncover(struct peel *peel)
{
	uint32_t instant;

	while (cmon_counts_report(&peel->bare.counts, 0, &instant))
		meet(peel, &peel->bare, 0, instant);
	while (peel->owners && cmon_counts_report(&peel->single.counts, 1, &instant))
		meet(peel, &peel->single, owner_of(peel, instant), instant);
}

static void peel_off(struct peel *peel, uint32_t which)
{
	const struct cmon_life *life = &peel->lives->all[which];

	peel->nr_left--;
	if (peel->lives->deadlines)
		peel->deadline = MIN(peel->lives->deadlines[which], life->out_ret);
	cmon_counts_lower(&peel->bare.counts, life->add_ret, life->out_call);
	if (peel->owners) {
		cmon_counts_lower(&peel->single.counts, life->add_ret, life->out_call);
		flip_owner(peel, which);
	}
}

/* Comes before the needs are sorted. */
static bool prepare_peeks(struct peel *peel, const uint32_t *cover)
{
	const struct cmon_lives *lives = peel->lives;
	struct level *level = &peel->single;

	peel->owners = cmon_scratch_zeroed(&peel->scratch, lives->end + 1, sizeof(*peel->owners));
	level->sorted = cmon_scratch_get(&peel->scratch, level->count, sizeof(*level->sorted));
	if (!peel->owners || !level->sorted)
		return false;
	for (uint32_t i = 0; i < lives->count; i++)
		flip_owner(peel, i);
	for (uint32_t i = 0; i < level->count; i++) {
		level->sorted[i] = peel->bare.sorted[i];
		level->sorted[i].key |= (uint64_t)peel->needs[i].life << 32;
	}
	return build_level(peel, level, cover);
}

static bool prepare(struct peel *peel, const uint32_t *cover)
{
	const struct cmon_lives *lives = peel->lives;
	size_t most = lives->nr[VERB_PEEK];

	for (uint32_t i = 0; i < lives->count; i++)
		most += 2 * takes_part(lives, &lives->all[i]);
	peel->needs = cmon_scratch_get(&peel->scratch, most, sizeof(*peel->needs));
	peel->bare.sorted = cmon_scratch_get(&peel->scratch, most, sizeof(*peel->bare.sorted));
	peel->unmet = cmon_scratch_zeroed(&peel->scratch, lives->count, sizeof(*peel->unmet));
	peel->ready = cmon_scratch_get(&peel->scratch, most / 2, sizeof(*peel->ready));
	if (!peel->needs || !peel->bare.sorted || !peel->unmet || !peel->ready)
		return false;
	list_needs(peel);
	return (!peel->single.count || prepare_peeks(peel, cover)) &&
	       build_level(peel, &peel->bare, cover);
}

bool cmon_stack_ordered(struct cmon_lives *lives)
{
	struct peel peel = { .lives = lives, .deadline = lives->end };
	uint32_t *cover = cmon_lives_cover(lives);
	bool prepared = cover && prepare(&peel, cover);

	cmon_scratch_put(lives->scratch, cover);
	if (prepared)
		for (uncover(&peel); peel.nr_ready; uncover(&peel))
			peel_off(&peel, peel.ready[--peel.nr_ready]);
	lives->scratch->failed |= !prepared;
	cmon_scratch_free(&peel.scratch);
	return prepared && !peel.nr_left;
}
