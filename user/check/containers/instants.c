// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Numbers a part's instants and values. The instants are the returns that come
 * first after some call: every largest set of overlapping items meets at one.
 */
#include "check/containers/lives.h"
#include "check/util/sort.h"

static bool rank_times(struct cmon_lives *lives)
{
	const struct cmon_part *part = lives->part;
	uint32_t *times = cmon_scratch_get(lives->scratch, part->count, 2 * sizeof(*times));
	uint32_t distinct;

	for (uint32_t i = 0; times && i < part->count; i++) {
		times[2 * i] = part->items[i].call;
		times[2 * i + 1] = part->items[i].ret == NEVER ? times[2 * i] : part->items[i].ret;
	}
	if (!times || !cmon_rank(lives->scratch, times, 2 * part->count, &distinct))
		return false;
	for (uint32_t i = 0; i < part->count; i++) {
		part->items[i].call = times[2 * i];
		if (part->items[i].ret != NEVER)
			part->items[i].ret = times[2 * i + 1];
	}
	cmon_scratch_put(lives->scratch, times);
	return true;
}

/* Adding the calls to the gaps between returns carries each call to the next return. */
static void keep_first_returns(struct cmon_bitmap *returns, const uint64_t *calls, uint32_t words)
{
	bool carry = false;

	for (uint32_t i = 0; i < words; i++) {
		uint64_t gaps = ~returns[i].bits, sum;
		bool overflow = __builtin_add_overflow(gaps, calls[i] & gaps, &sum);

		carry = __builtin_add_overflow(sum, (uint64_t)carry, &sum) || overflow;
		returns[i].bits &= sum | calls[i];
	}
}

static bool number_instants(struct cmon_lives *lives, uint32_t first, uint32_t last)
{
	struct cmon_item *items = lives->part->items, *end = items + lives->part->count;
	uint32_t words = (last - first + 1) / 64 + 1;
	struct cmon_bitmap *instants = cmon_scratch_zeroed(lives->scratch, words,
							   sizeof(*instants));
	uint64_t *calls = cmon_scratch_zeroed(lives->scratch, words, sizeof(*calls));

	if (!instants || !calls)
		return false;
	for (const struct cmon_item *item = items; item < end; item++) {
		calls[(item->call - first) / 64] |= 1ULL << (item->call - first) % 64;
		if (item->ret != NEVER)
			cmon_bitmap_add(instants, item->ret - first);
	}
	keep_first_returns(instants, calls, words);
	lives->end = cmon_bitmap_close(instants, words);
	for (struct cmon_item *item = items; item < end; item++) {
		item->call = cmon_bitmap_below(instants, item->call - first);
		if (item->ret != NEVER)
			item->ret = cmon_bitmap_below(instants, item->ret - first + 1) - 1;
	}
	cmon_scratch_put(lives->scratch, calls);
	cmon_scratch_put(lives->scratch, instants);
	return true;
}

bool cmon_lives_number(struct cmon_lives *lives)
{
	struct cmon_item *items = lives->part->items, *end = items + lives->part->count;
	uint32_t *values = cmon_scratch_get(lives->scratch, end - items + 1, sizeof(*values));
	uint32_t first = items < end ? items->call : 0, last = first, count = 0;

	if (!values)
		return false;
	for (const struct cmon_item *item = items; item < end; item++) {
		first = MIN(first, item->call);
		last = MAX(last, item->ret == NEVER ? item->call : item->ret);
		lives->nr[item->verb]++;
		values[count] = item->value;
		count += cmon_verb_has_value(item->verb);
	}
	if (!cmon_rank(lives->scratch, values, count, &lives->nr_values))
		return false;
	count = 0;
	for (struct cmon_item *item = items; item < end; item++)
		item->value = cmon_verb_has_value(item->verb) ? values[count++] : 0;
	cmon_scratch_put(lives->scratch, values);
	if (cmon_is_dense(last - first, lives->part->count))
		return number_instants(lives, first, last);
	return rank_times(lives) && number_instants(lives, 0, 2 * lives->part->count);
}
