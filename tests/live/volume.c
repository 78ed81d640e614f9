// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Scenes with a great many events, threads or monitors. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "workload.h"

enum { MAX_THREADS = 64, AT_ONCE = 8 };

struct flood {
	struct cmon *mon;
	uint64_t ops;
	uint64_t refused;
};

static void run_threads(size_t count, void *(*run)(void *), void *context)
{
	pthread_t threads[MAX_THREADS];

	REQUIRE(count <= MAX_THREADS);
	for (size_t i = 0; i < count; i++)
		REQUIRE(!pthread_create(&threads[i], NULL, run, context));
	for (size_t i = 0; i < count; i++)
		pthread_join(threads[i], NULL);
}

static void *pour(void *context)
{
	struct flood *flood = context;
	uint64_t refused = 0;

	for (uint64_t i = 0; i < flood->ops; i++) {
		int64_t id = cmon_invoke(flood->mon, CMON_CAS, 1, i, i + 1);

		refused += cmon_respond(flood->mon, id, CMON_DONE, i) != 0;
	}
	__atomic_fetch_add(&flood->refused, refused, __ATOMIC_RELAXED);
	return NULL;
}

void scene_flood(char **arguments)
{
	struct flood flood = { .mon = open_monitor(), .ops = number_from(arguments[1]) };

	run_threads(number_from(arguments[0]), pour, &flood);
	printf("%" PRIu64 "\n", flood.refused);
	cmon_close(flood.mon);
}

static void *visit(void *mon)
{
	record_write(mon, 1);
	return NULL;
}

void scene_churn(char **arguments)
{
	struct cmon *mon = open_monitor();

	for (uint64_t batch = number_from(arguments[0]) / AT_ONCE; batch; batch--)
		run_threads(AT_ONCE, visit, mon);
	cmon_close(mon);
}

void scene_monitors(char **arguments)
{
	const struct cmon_options tiny = { .backend = CMON_IOCTL, .max_lanes = 1, .capacity = 1 };

	for (uint64_t left = number_from(arguments[0]); left; left--) {
		struct cmon *mon;

		REQUIRE(!cmon_open(&mon, &tiny));
		record_write(mon, 1);
		REQUIRE(cmon_invoke(mon, CMON_READ, 0, 0, 0) == -ENOSPC);
		cmon_close(mon);
	}
}
