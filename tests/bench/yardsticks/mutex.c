// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What people write by hand: one log behind one mutex, where an event's place is its stamp. */
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

#include "yardsticks.h"

enum { INV_WORDS = 4, RES_WORDS = 3 };

struct mutex_log {
	pthread_mutex_t mutex;
	size_t used;
	uint64_t words[];
};

static size_t log_size(const struct trial *trial)
{
	return sizeof(struct mutex_log) +
	       trial->threads * trial->ops * (INV_WORDS + RES_WORDS) * sizeof(uint64_t);
}

static int mutex_open(struct trial *trial)
{
	struct mutex_log *log = log_memory(log_size(trial));

	trial->shared = log;
	return log ? -pthread_mutex_init(&log->mutex, NULL) : -ENOMEM;
}

static void mutex_close(struct trial *trial)
{
	munmap(trial->shared, log_size(trial));
}

static inline size_t append(struct mutex_log *log, const uint64_t *words, size_t count)
{
	size_t place;

	pthread_mutex_lock(&log->mutex);
	place = log->used;
	log->used += count;
	memcpy(&log->words[place], words, count * sizeof(*words));
	pthread_mutex_unlock(&log->mutex);
	return place;
}

static int mutex_run(struct trial *trial, void *own, uint64_t ops)
{
	struct mutex_log *log = trial->shared;

	for (uint64_t i = 0; i < ops; i++) {
		size_t id = append(log, (uint64_t[]){ CMON_CAS, 1, i, i + 1 }, INV_WORDS);

		append(log, (uint64_t[]){ CMON_DONE, id, i }, RES_WORDS);
	}
	return 0;
}

const struct logger logger_mutex = {
	.open = mutex_open,
	.run = mutex_run,
	.close = mutex_close,
};
