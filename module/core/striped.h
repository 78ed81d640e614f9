/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Striped: increment this CPU's cell, then sum the cells.
 *
 * The sum is no snapshot, but cells only grow, and by one. So it lies between
 * the true totals at the increment and at the last load, and the total passed
 * through it in between. A call that starts after another has ended adds its
 * own one, so only overlapping calls tie.
 *
 * None of this needs the cell to be the caller's alone: a writer may migrate at
 * any instruction, and a CPU that goes offline leaves its count in the sum.
 */
#ifndef CMON_CORE_STRIPED_H
#define CMON_CORE_STRIPED_H

#include "counter.h"

/* A cell whose bit is clear held 0 when the bitmap was read, which is as good as reading it. */
static __always_inline __u64 cmon_striped_sum(const struct cmon_writer *writer)
{
	__u64 sum = 0;

	for (__u32 base = 0; base < writer->nr_cells; base += 64) {
		for (__u64 used = cmon_load(&writer->used[base / 64]); used; used &= used - 1) {
			__u32 cell = base + __builtin_ctzll(used);

			/* A client may have set bits past the end. */
			if (likely(cell < writer->nr_cells))
				sum += cmon_load(cmon_cell(writer, cell));
		}
	}
	return sum;
}

static __always_inline __u64 cmon_striped_stamp(const struct cmon_writer *writer)
{
	__u32 cell = cmon_cpu();
	__u64 sum;

	if (unlikely(cell >= writer->nr_cells))
		cell = 0;
	if (unlikely(!(cmon_load(&writer->used[cell / 64]) >> (cell % 64) & 1)))
		cmon_set_bits(&writer->used[cell / 64], 1ULL << (cell % 64));

	/* A: puts the mark, and a finished operation, before the increment and the sum. */
	cmon_fetch_inc(cmon_cell(writer, cell));
	sum = cmon_striped_sum(writer);
	/*
	 * B: puts the sum before an operation that begins. Pairs with A: if this
	 * sum saw an increment that a response's sum missed, the new operation
	 * sees all of the old one.
	 */
	cmon_mb_after_sum();
	return sum;
}

CMON_DEFINE_COUNTER(striped)

#endif
