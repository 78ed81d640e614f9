// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Counting the runs in which a fault shows. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "bench/detection.h"

/* Runs that are not counted: the first ones take page faults, which stall threads. */
#define WARM_UP 5

static int run_once(struct runner *runner, uint64_t seed, struct detection_row *row,
		    struct cmon_error *error)
{
	struct round round;
	struct plan plan;
	int err;

	plan_make(&plan, &runner->subject->info, &runner->shape, seed);
	err = runner_run(runner, &plan, INFINITY, &round, error);
	if (err)
		return err;
	if (row) {
		row->backend = runner->backend;
		row->detected += round_is_finding(&round);
		row->undecided += round_is_undecided(&round);
	}
	round_clear(&round);
	return 0;
}

int detection_measure(const struct detection *study, struct detection_row *rows, size_t count,
		      struct cmon_error *error)
{
	struct runner *runners = calloc(count, sizeof(*runners));
	int err = 0;

	if (!runners)
		return cmon_error_set(error, -ENOMEM, 0, "out of memory");
	for (size_t i = 0; i < count; i++)
		runners[i] = (struct runner){
			.subject = study->subject,
			.shape = study->shape,
			.variant = rows[i].variant,
			.backend = rows[i].backend,
			.check = { .flags = CMON_CHECK_NO_SHRINK,
				   .threads = 1,
				   .seconds = RUNNER_CHECK_SECONDS },
			.hang_seconds = CREW_HANG_SECONDS,
			.quiet = true,
		};
	for (uint64_t run = 0; !err && run < WARM_UP + study->runs; run++) {
		for (size_t i = 0; !err && i < count; i++)
			err = run_once(&runners[i], study->seed + run,
				       run < WARM_UP ? NULL : &rows[i], error);
		if (study->progress && run >= WARM_UP)
			study->progress(study, run - WARM_UP);
	}
	for (size_t i = 0; i < count; i++)
		runner_stop(&runners[i]);
	free(runners);
	return err;
}
