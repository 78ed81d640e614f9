// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The mutex, and a monitor for anything that is either on or off.
 *
 * The monitor switches only when some item would otherwise return unserved, and
 * then uses the open switch that returns first. Switching later never hurts: an
 * observer that is open now is either open then, or is what forces the switch.
 * So it is exact, with repeats and pending items too, in O(n log n).
 */
#include "check/spec.h"
#include "check/util/sort.h"

#define FEW 32

/* An entry is an item's return, then its index. */
#define NO_ENTRY UINT64_MAX

static uint64_t first_entry(const struct cmon_heap *heap)
{
	return heap->count ? heap->entries[0] : NO_ENTRY;
}

static enum cmon_finding sweep(struct cmon_part *part, uint64_t *room)
{
	struct cmon_heap switches[2] = { { room, 0 }, { room + part->count, 0 } };
	const struct cmon_item *item = part->items, *end = item + part->count;
	uint64_t waiting = NO_ENTRY; /* the first observer that needs the other state */
	bool on = false;

	for (;;) {
		uint64_t due = MIN(first_entry(&switches[0]), first_entry(&switches[1]));

		due = MIN(due, waiting);
		if (item < end && item->call <= due >> 32) {
			uint64_t entry = (uint64_t)item->ret << 32 | item->index;

			if (item->verb == VERB_FORCE_ON || item->optional)
				return FOUND_OPEN;
			if (!cmon_verb_observes(item->verb))
				cmon_heap_push(&switches[item->verb == VERB_TURN_ON], entry);
			else if ((item->verb == VERB_IS_ON) != on)
				waiting = MIN(waiting, entry);
			item++;
			continue;
		}
		if (due >> 32 == NEVER)
			return FOUND_FIT;
		on = !on;
		if (!switches[on].count) {
			part->stuck = (uint32_t)due;
			return FOUND_MISFIT;
		}
		cmon_heap_pop(&switches[on]);
		waiting = NO_ENTRY;
	}
}

enum cmon_finding cmon_toggle_monitor(struct cmon_part *part)
{
	struct cmon_scratch scratch = { 0 };
	enum cmon_finding finding;
	uint64_t few[2 * FEW], *room;

	if (part->vague)
		return FOUND_OPEN;
	if (!cmon_part_sort(part))
		return FOUND_NO_MEMORY;
	if (part->count <= FEW)
		return sweep(part, few);
	room = cmon_scratch_get(&scratch, part->count, 2 * sizeof(*room));
	finding = room ? sweep(part, room) : FOUND_NO_MEMORY;
	cmon_scratch_free(&scratch);
	return finding;
}

static const struct cmon_rule rules[CMON_NR_METHODS] = {
	[CMON_ACQUIRE] = { VERB_TURN_ON, VERB_IS_ON, CMON_KEY },
	[CMON_RELEASE] = { VERB_TURN_OFF, VERB_IS_OFF, CMON_KEY },
};

const struct cmon_spec cmon_mutex_spec = {
	.name = "mutex",
	.rules = rules,
	.monitor = cmon_toggle_monitor,
	.machine = &cmon_register_machine,
};
