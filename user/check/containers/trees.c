// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Segment trees in arrays: node 1 is the root, and node n has the children 2n and 2n + 1. */
#include "check/containers/trees.h"

/* More than any count, even after every value has been taken from it. */
#define REPORTED (1 << 30)

/* A power of two above @size. */
static uint32_t leaves_for(uint32_t size)
{
	return 1U << (32 - __builtin_clz(size | 1));
}

static inline void lift(int32_t *nodes, uint32_t parent)
{
	int32_t least = MIN(nodes[2 * parent], nodes[2 * parent + 1]);

	nodes[2 * parent] -= least;
	nodes[2 * parent + 1] -= least;
	nodes[parent] += least;
}

void cmon_counts_init(struct cmon_counts *counts, struct cmon_scratch *scratch,
		      const uint32_t *initial, uint32_t size)
{
	uint32_t leaves = leaves_for(size);

	counts->leaves = leaves;
	counts->nodes = cmon_scratch_zeroed(scratch, leaves, 2 * sizeof(*counts->nodes));
	if (!counts->nodes)
		return;
	for (uint32_t i = 0; i < leaves; i++)
		counts->nodes[leaves + i] = i < size ? initial[i] : REPORTED;
	for (uint32_t parent = leaves - 1; parent; parent--)
		lift(counts->nodes, parent);
}

void cmon_counts_lower(struct cmon_counts *counts, uint32_t after, uint32_t before)
{
	uint32_t left = counts->leaves + after, right = counts->leaves + before;
	int32_t *nodes = counts->nodes;

	if (before <= after)
		return;
	for (; left / 2 != right / 2; left /= 2, right /= 2) {
		nodes[left | 1] -= !(left & 1);
		nodes[right & ~1U] -= right & 1;
		lift(nodes, left / 2);
		lift(nodes, right / 2);
	}
	for (; left > 1 && MIN(nodes[left], nodes[left ^ 1]); left /= 2)
		lift(nodes, left / 2);
}

bool cmon_counts_report(struct cmon_counts *counts, int32_t level, uint32_t *instant)
{
	int32_t *nodes = counts->nodes;
	uint32_t node = 1;

	if (nodes[1] > level)
		return false;
	while (node < counts->leaves)
		node = 2 * node + !!nodes[2 * node];
	*instant = node - counts->leaves;
	/* Once a sibling is as low, nothing above it changes. */
	for (nodes[node] = REPORTED; node > 1 && nodes[node ^ 1]; node /= 2)
		lift(nodes, node / 2);
	return true;
}

void cmon_row_init(struct cmon_row *row, struct cmon_scratch *scratch, uint32_t size)
{
	row->leaves = leaves_for(size);
	row->nodes = cmon_scratch_zeroed(scratch, row->leaves, 2 * sizeof(*row->nodes));
}

void cmon_row_set(struct cmon_row *row, uint32_t place, uint32_t deadline)
{
	row->nodes[row->leaves + place] = deadline + 1;
}

void cmon_row_close(struct cmon_row *row)
{
	for (uint32_t node = row->leaves - 1; node; node--)
		row->nodes[node] = MAX(row->nodes[2 * node], row->nodes[2 * node + 1]);
}

uint32_t cmon_row_find(const struct cmon_row *row, uint32_t from, uint32_t time)
{
	uint32_t node = from ? row->leaves + from : 1;

	while (row->nodes[node] <= time) {
		node++;
		if (powerof2(node))
			return UINT32_MAX;
		node >>= __builtin_ctz(node);
	}
	while (node < row->leaves)
		node = 2 * node + (row->nodes[2 * node] <= time);
	return node - row->leaves;
}

void cmon_row_remove(struct cmon_row *row, uint32_t place)
{
	uint32_t node = row->leaves + place, latest = 0;

	for (; node && row->nodes[node] != latest; node /= 2) {
		row->nodes[node] = latest;
		latest = MAX(latest, row->nodes[node ^ 1]);
	}
}
