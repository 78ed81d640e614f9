// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The public API as a logger to be timed. Every answer is checked, as a careful client would. */
#include <errno.h>

#include "bench/trial.h"

/* Lanes are touched when they are joined, and Collect's grow with the square of the threads. */
static double memory_needed(const struct cmon_options *options)
{
	double bytes = sizeof(struct cmon_inv_record) + sizeof(struct cmon_res_record);
	double capacity = 1;

	while (capacity < options->capacity)
		capacity *= 2;
	if (options->variant == CMON_COLLECT)
		bytes += (1.0 + options->max_lanes) * sizeof(uint64_t);
	return bytes * capacity * options->max_lanes;
}

static int api_open(struct trial *trial)
{
	struct cmon_options options = {
		.variant = trial->variant,
		.backend = trial->backend,
		.flags = CMON_OPEN_PRIVATE,
		.max_lanes = trial->threads + trial->idle,
		.capacity = trial->ops + (trial->logger != &logger_lane_api),
	};
	struct cmon *mon;
	int err;

	if (memory_needed(&options) > 0.8 * topology_free_memory())
		return -ENOMEM;
	err = cmon_open(&mon, &options);
	if (err)
		return err;
	cmon_get_options(mon, &options);
	trial->backend = options.backend;
	trial->shared = mon;
	return 0;
}

static void api_close(struct trial *trial)
{
	cmon_close(trial->shared);
}

static int thread_run(struct trial *trial, void *own, uint64_t ops)
{
	struct cmon *mon = trial->shared;

	for (uint64_t i = 0; i < ops; i++) {
		int err = cmon_respond(mon, cmon_invoke(mon, CMON_CAS, 1, i, i + 1), CMON_DONE, i);

		if (err)
			return err;
	}
	return 0;
}

/* A thread's first operation joins its lane. */
static int thread_join(struct trial *trial, size_t thread, void **own)
{
	return thread_run(trial, NULL, 1);
}

const struct logger logger_thread_api = {
	.open = api_open,
	.join = thread_join,
	.run = thread_run,
	.close = api_close,
};

static int lane_join(struct trial *trial, size_t thread, void **own)
{
	struct cmon_lane *lane = NULL;
	int err = cmon_join(trial->shared, &lane);

	*own = lane;
	return err;
}

static int lane_run(struct trial *trial, void *own, uint64_t ops)
{
	for (uint64_t i = 0; i < ops; i++) {
		int64_t id = cmon_lane_invoke(own, CMON_CAS, 1, i, i + 1);
		int err = cmon_lane_respond(own, id, CMON_DONE, i);

		if (err)
			return err;
	}
	return 0;
}

static void lane_leave(struct trial *trial, void *own)
{
	cmon_leave(own);
}

const struct logger logger_lane_api = {
	.open = api_open,
	.join = lane_join,
	.run = lane_run,
	.leave = lane_leave,
	.close = api_close,
};
