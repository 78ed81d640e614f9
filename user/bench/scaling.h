/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The paper's RQ2: what recording costs as threads are added. */
#ifndef CMON_BENCH_SCALING_H
#define CMON_BENCH_SCALING_H

#include <stdbool.h>

#include "bench/trial.h"

#define SCALING_VARIANTS (CMON_CLOCK + 1)
#define SCALING_MAX_ROUNDS 1000

struct scaling {
	struct topology topology;
	enum cmon_backend backend;
	unsigned int variants; /* a bit for each */
	uint64_t ops;
	size_t warm_up, rounds;
	void (*progress)(void *context); /* called after every round of every variant */
	void *context;
};

/* Sets @wanted[N] for the default thread counts: powers of two, whole nodes, and all CPUs. */
void scaling_default_threads(const struct topology *topology, bool wanted[CMON_MAX_LANES + 1]);

/*
 * Measures every variant at one thread count, taking turns within each round,
 * and appends a row for each to @rows. One that cannot run gets a negative errno
 * in @errors instead.
 */
void scaling_measure(const struct scaling *study, enum pinning pinning, size_t threads,
		     json_t *rows, int errors[SCALING_VARIANTS]);

#endif
