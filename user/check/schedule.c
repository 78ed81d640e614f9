// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Parts are tried in rounds, with more steps each time, so that one hard part
 * cannot hide a plain misfit in another. The misfit reported is the first in the
 * first round that has one, however many threads there are.
 */
#include <pthread.h>

#include "check/explain/window.h"
#include "check/schedule.h"
#include "history/parallel.h"

#define FIRST_STEPS 20000
#define STEPS_PER_ITEM 256
#define GROWTH 8
#define MAX_EFFORT (1ULL << 26)

/* Below this, starting a thread costs more than a first round does. */
#define ITEMS_FOR_THREADS 8192
#define MAX_BATCHES 512

struct round {
	struct cmon_job *job;
	const struct cmon_split *split;
	uint8_t *findings; /* by part */
	uint64_t effort;
	uint32_t batch;

	pthread_mutex_t lock; /* guards the rest */
	struct cmon_answer answer;
	uint32_t nr_open;
	uint32_t nr_starved;
};

static enum cmon_finding try_part(struct cmon_part *part, uint64_t effort)
{
	uint64_t steps = (FIRST_STEPS + (uint64_t)STEPS_PER_ITEM * part->count) * effort;
	enum cmon_finding finding;

	part->steps = steps;
	finding = cmon_part_decide(part);
	if (finding != FOUND_OPEN && finding != FOUND_NO_MEMORY)
		return finding;
	/* To refute a whole part, a search must undo every choice since its beginning. */
	return part->searched && cmon_window_refutes(part, steps / 2) ? FOUND_MISFIT : finding;
}

static void note(struct round *round, const struct cmon_part *part, enum cmon_finding finding)
{
	pthread_mutex_lock(&round->lock);
	if (finding == FOUND_MISFIT && part->number < round->job->first_misfit) {
		round->job->first_misfit = part->number;
		round->answer.misfit = *part;
	}
	round->answer.unplaced += part->count - MIN(part->count, part->progress);
	round->nr_open += finding != FOUND_NO_MEMORY;
	round->nr_starved += finding == FOUND_NO_MEMORY;
	pthread_mutex_unlock(&round->lock);
}

static void run_batch(size_t index, void *data)
{
	struct round *round = data;
	uint32_t end = MIN((index + 1) * round->batch, round->split->nr_parts);

	for (uint32_t i = index * round->batch; i < end && i < round->job->first_misfit; i++) {
		struct cmon_part part = cmon_split_part(round->split, round->job, i);

		if (round->findings[i] == FOUND_FIT)
			continue;
		if (round->findings[i] != FOUND_NO_MEMORY)
			round->findings[i] = try_part(&part, round->effort);
		if (round->findings[i] != FOUND_FIT)
			note(round, &part, round->findings[i]);
	}
}

static size_t threads_for(const struct round *round)
{
	if (round->split->nr_parts < 2 ||
	    (round->effort == 1 && round->split->count < ITEMS_FOR_THREADS))
		return 1;
	return round->job->options.threads ? round->job->options.threads : cmon_parallel_cpus();
}

static enum cmon_finding run_rounds(struct round *round)
{
	const uint32_t nr_parts = round->split->nr_parts;
	bool alone = false;

	for (round->effort = 1;; round->effort = MIN(round->effort * GROWTH, MAX_EFFORT)) {
		size_t threads = alone ? 1 : threads_for(round);

		round->answer.unplaced = 0;
		round->nr_open = 0;
		round->nr_starved = 0;
		round->batch = threads == 1 ? nr_parts + 1 : nr_parts / MAX_BATCHES + 1;
		if (threads == 1)
			run_batch(0, round);
		else
			cmon_parallel(howmany(nr_parts, round->batch), threads, run_batch, round);
		if (round->job->first_misfit != NEVER)
			return FOUND_MISFIT;
		if (!round->nr_open && (!round->nr_starved || threads == 1))
			return round->nr_starved ? FOUND_NO_MEMORY : FOUND_FIT;
		if (cmon_now() > round->job->deadline)
			return FOUND_NO_TIME;
		if (threads == 1 || !round->nr_starved)
			continue;
		/* A part may have starved only because others ran beside it. */
		alone = true;
		for (uint32_t i = 0; i < nr_parts; i++)
			if (round->findings[i] == FOUND_NO_MEMORY)
				round->findings[i] = FOUND_OPEN;
	}
}

struct cmon_answer cmon_decide_parts(struct cmon_job *job, const struct cmon_split *split)
{
	struct round round = { .job = job, .split = split, .lock = PTHREAD_MUTEX_INITIALIZER };
	struct cmon_scratch scratch = { 0 };

	round.answer.unplaced = split->count;
	round.findings = cmon_scratch_zeroed(&scratch, split->nr_parts, sizeof(*round.findings));
	round.answer.finding = round.findings ? run_rounds(&round) : FOUND_NO_MEMORY;
	job->first_misfit = NEVER;
	cmon_scratch_free(&scratch);
	return round.answer;
}
