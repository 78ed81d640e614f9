// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the studies share: interleaved rounds, monitors that must open, and output. */
#include <string.h>

#include "cli/cli.h"
#include "lib/names.h"
#include "report/progress.h"
#include "yardsticks.h"

enum { WARM_UP = 2, TRIES = 6 };

int64_t must(int64_t result, const char *doing)
{
	if (result < 0) {
		progress_clear();
		cli_fail("cannot %s: %s", doing, cmon_strerror((int)result));
	}
	return result;
}

struct cmon *open_monitor(enum cmon_variant variant, enum cmon_backend backend, size_t lanes,
			  uint64_t capacity)
{
	struct cmon_options options = {
		.variant = variant,
		.backend = backend,
		.flags = CMON_OPEN_PRIVATE,
		.max_lanes = lanes,
		.capacity = capacity,
	};
	struct cmon *mon;

	must(cmon_open(&mon, &options), "open a monitor");
	return mon;
}

/* A disturbed round is run again, and counted in @spoiled if that does not help. */
static double take_turn(struct trial *trial, size_t *spoiled)
{
	struct trial_times times;

	for (int tries = 0; tries < TRIES; tries++) {
		must(trial_run(trial, &times), "run a round");
		if (!times.disturbed)
			break;
	}
	*spoiled += times.disturbed;
	return times.ns_per_event;
}

void contend(const struct settings *settings, struct contender *contenders, size_t count)
{
	size_t rounds = WARM_UP + settings->rounds, spoiled = 0;

	for (size_t round = 0; round < rounds; round++) {
		progress_show((double)round / rounds, "round %zu of %zu", round + 1, rounds);
		for (size_t turn = 0; turn < count; turn++) {
			/* Every other round runs backwards, so that nobody always goes first. */
			struct contender *next = &contenders[round % 2 ? count - 1 - turn : turn];
			double ns = take_turn(&next->trial, &spoiled);

			if (round >= WARM_UP)
				next->ns[round - WARM_UP] = ns;
		}
	}
	progress_clear();
	if (10 * spoiled > rounds * count)
		cli_warn("%zu of %zu rounds were disturbed; measure again on a quiet machine",
			 spoiled, rounds * count);
}

struct estimate contender_cost(const struct settings *settings, const struct contender *contender)
{
	double ns[MAX_ROUNDS];

	memcpy(ns, contender->ns, sizeof(ns));
	return stats_median(ns, settings->rounds);
}

double contender_best(const struct settings *settings, const struct contender *contender)
{
	double ns[MAX_ROUNDS];

	memcpy(ns, contender->ns, sizeof(ns));
	stats_median(ns, settings->rounds); /* sorts */
	return ns[settings->rounds / 10];
}

struct estimate contender_ratio(const struct settings *settings, const struct contender *a,
				const struct contender *b)
{
	double ratios[MAX_ROUNDS];

	for (size_t round = 0; round < settings->rounds; round++)
		ratios[round] = a->ns[round] / b->ns[round];
	return stats_median(ratios, settings->rounds);
}

void present(const struct settings *settings, const char *title, const struct table_column *columns,
	     json_t *rows)
{
	if (settings->format == TABLE_TEXT)
		printf("%s\n\n", title);
	table_print(stdout, settings->format, columns, rows);
	if (settings->format == TABLE_TEXT)
		putchar('\n');
	fflush(stdout);
	json_decref(rows);
}

void present_variants(const struct settings *settings, const char *title,
		      const struct table_column *columns,
		      json_t *(*measure)(const struct settings *settings,
					 enum cmon_variant variant))
{
	json_t *rows = json_array();

	for (int variant = 0; variant < NR_VARIANTS; variant++) {
		json_t *row;

		if (!(settings->variants & 1U << variant))
			continue;
		row = json_pack("{s:s}", "variant", cmon_variant_names[variant]);
		json_object_update_new(row, measure(settings, variant));
		json_array_append_new(rows, row);
	}
	present(settings, title, columns, rows);
}
