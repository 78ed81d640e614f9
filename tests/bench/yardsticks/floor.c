// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The floor: the least that each variant must do. It takes the stamp with the
 * port's own fences, and stores records of a lane's size in memory of a lane's
 * kind. It calls nothing but the clock, checks nothing, and publishes no length.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <causalmon.h>

#include "core/port.h"
#include "yardsticks.h"

enum { CELL_WORDS = 128 / sizeof(__u64), FIRST_CELL = 256 };

struct floor_lane {
	struct cmon_inv_record *inv;
	struct cmon_res_record *res;
	__u64 *views;
	__u64 *cells, *own_cell;
	size_t nr_cells;
	size_t size;
};

void *log_memory(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		return NULL;
	for (size_t i = 0; i < size; i += 4096)
		((volatile char *)memory)[i] = 0;
	return memory;
}

static size_t cells_size(const struct trial *trial)
{
	return FIRST_CELL + (trial->threads + trial->idle) * CELL_WORDS * sizeof(__u64);
}

static int floor_open(struct trial *trial)
{
	trial->shared = log_memory(cells_size(trial));
	return trial->shared ? 0 : -ENOMEM;
}

static void floor_close(struct trial *trial)
{
	munmap(trial->shared, cells_size(trial));
}

static int floor_join(struct trial *trial, size_t thread, void **own)
{
	struct floor_lane *lane = calloc(1, sizeof(*lane));
	size_t view_size;

	if (!lane)
		return -ENOMEM;
	lane->cells = trial->shared + FIRST_CELL; /* where a monitor has it in its page */
	lane->own_cell = lane->cells + thread * CELL_WORDS;
	lane->nr_cells = trial->threads + trial->idle;
	view_size = trial->variant == CMON_COLLECT ? (1 + lane->nr_cells) * sizeof(__u64) : 0;
	lane->size = trial->ops * (sizeof(*lane->inv) + sizeof(*lane->res) + view_size);
	lane->inv = log_memory(lane->size);
	if (!lane->inv) {
		free(lane);
		return -ENOMEM;
	}
	lane->res = (void *)(lane->inv + trial->ops);
	lane->views = (void *)(lane->res + trial->ops);
	*own = lane;
	return 0;
}

static void floor_leave(struct trial *trial, void *own)
{
	struct floor_lane *lane = own;

	munmap(lane->inv, lane->size);
	free(lane);
}

static __always_inline void store_inv(const struct floor_lane *lane, __u64 i, __u64 stamp)
{
	cmon_store(&lane->inv[i].stamp, stamp);
	cmon_store(&lane->inv[i].key, 1);
	cmon_store(&lane->inv[i].arg[0], i);
	cmon_store(&lane->inv[i].arg[1], i + 1);
	cmon_store(&lane->inv[i].tag, CMON_CAS);
}

static __always_inline void store_res(const struct floor_lane *lane, __u64 i, __u64 stamp)
{
	cmon_store(&lane->res[i].stamp, stamp);
	cmon_store(&lane->res[i].result, i);
	cmon_store(&lane->res[i].tag, i);
}

static __always_inline __u64 stamp(const struct floor_lane *lane, enum cmon_variant variant)
{
	__u64 sum;

	if (variant == CMON_CLOCK)
		return cmon_clock();
	if (variant == CMON_FAINC)
		return cmon_fetch_inc(lane->cells);
	sum = cmon_fetch_inc(lane->own_cell);
	for (size_t cell = 0; cell < lane->nr_cells; cell++)
		if (&lane->cells[cell * CELL_WORDS] != lane->own_cell)
			sum += cmon_load(&lane->cells[cell * CELL_WORDS]);
	cmon_mb_after_sum();
	return sum;
}

/* @lane is a copy, so that it stays in registers across the fences. */
static __always_inline void run_counter(struct floor_lane lane, __u64 ops,
					enum cmon_variant variant)
{
	for (__u64 i = 0; i < ops; i++) {
		store_inv(&lane, i, stamp(&lane, variant));
		store_res(&lane, i, stamp(&lane, variant));
	}
}

static void run_collect(struct floor_lane lane, __u64 ops)
{
	__u64 *view = lane.views;

	for (__u64 i = 0; i < ops; i++) {
		store_inv(&lane, i, 2 * i);
		cmon_store_release(lane.own_cell, 2 * i + 1);
		cmon_mb();

		cmon_mb();
		cmon_store(view++, lane.nr_cells);
		for (size_t cell = 0; cell < lane.nr_cells; cell++)
			cmon_store(view++, cmon_load_acquire(&lane.cells[cell * CELL_WORDS]));
		store_res(&lane, i, 2 * i + 1);
		cmon_store_release(lane.own_cell, 2 * i + 2);
		cmon_mb();
	}
}

static int floor_run(struct trial *trial, void *own, uint64_t ops)
{
	const struct floor_lane *lane = own;

	switch (trial->variant) {
	case CMON_FAINC:
		run_counter(*lane, ops, CMON_FAINC);
		return 0;
	case CMON_STRIPED:
		run_counter(*lane, ops, CMON_STRIPED);
		return 0;
	case CMON_COLLECT:
		run_collect(*lane, ops);
		return 0;
	case CMON_CLOCK:
		run_counter(*lane, ops, CMON_CLOCK);
		return 0;
	}
	return -EINVAL;
}

const struct logger logger_floor = {
	.open = floor_open,
	.join = floor_join,
	.run = floor_run,
	.leave = floor_leave,
	.close = floor_close,
};
