// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Asking a live monitor about its order and its counts. */
#include <stdlib.h>
#include <sys/mman.h>

#include "lib/monitor.h"

static struct cmon_log *log_map(struct cmon *mon, uint32_t lane)
{
	const struct cmon_layout *layout = &mon->layout;
	struct cmon_log *log = malloc(sizeof(*log));
	struct cmon_log *rival = NULL;
	void *memory;

	if (!log)
		return NULL;
	memory = cmon_map(mon->fd, cmon_lane_offset(layout, lane), layout->lane_size, PROT_READ);
	if (memory) {
		cmon_log_init(log, &mon->config, layout, mon->control, lane, memory);
		/* Pairs with the load in cmon_log_of(). */
		if (__atomic_compare_exchange_n(&mon->logs[lane], &rival, log, false,
						__ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
			return log;
		munmap(memory, layout->lane_size);
	}
	free(log);
	return rival;
}

const struct cmon_log *cmon_log_of(struct cmon *mon, uint32_t lane)
{
	if (lane >= mon->config.max_lanes || lane >= cmon_load_acquire(&mon->control->lanes)) {
		errno = ENOENT;
		return NULL;
	}
	return __atomic_load_n(&mon->logs[lane], __ATOMIC_ACQUIRE) ?: log_map(mon, lane);
}

static int ask(struct cmon *mon, enum cmon_question question, uint64_t a, uint64_t b)
{
	const struct cmon_log *log_a, *log_b;

	if (mon->backend == CMON_IOCTL) {
		struct cmon_ioc_query query = { .a = a, .b = b };
		bool precedes = question == CMON_ASK_PRECEDES;

		return cmon_ioctl(mon->fd, precedes ? CMON_IOC_PRECEDES : CMON_IOC_CONCURRENT,
				  &query);
	}

	log_a = cmon_log_of(mon, CMON_ID_LANE(a));
	log_b = log_a ? cmon_log_of(mon, CMON_ID_LANE(b)) : NULL;
	return log_b ? cmon_query(mon->config.variant, question, log_a, a, log_b, b) : -errno;
}

int cmon_precedes(struct cmon *mon, int64_t a, int64_t b)
{
	return ask(mon, CMON_ASK_PRECEDES, a, b);
}

int cmon_concurrent(struct cmon *mon, int64_t a, int64_t b)
{
	return ask(mon, CMON_ASK_CONCURRENT, a, b);
}

int cmon_get_stats(struct cmon *mon, struct cmon_stats *stats)
{
	*stats = (struct cmon_stats){
		.lanes = cmon_load_acquire(&mon->control->lanes),
		.refused = cmon_load(&mon->control->lost),
	};
	stats->memory = cmon_lane_offset(&mon->layout, stats->lanes);
	for (uint32_t lane = 0; lane < stats->lanes; lane++) {
		const struct cmon_log *log = cmon_log_of(mon, lane);

		if (!log)
			return -errno;
		cmon_log_count(log, stats);
	}
	return 0;
}
