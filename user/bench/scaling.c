// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Measures the variants at one thread count, and sums up their rounds. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "bench/scaling.h"
#include "bench/stats.h"
#include "lib/names.h"

struct series {
	struct trial trial;
	double round_ms[SCALING_MAX_ROUNDS];
	double ns_per_event[SCALING_MAX_ROUNDS];
	double of_thread[CMON_MAX_LANES]; /* the mean of the rounds */
	int disturbed;
};

void scaling_default_threads(const struct topology *topology, bool wanted[CMON_MAX_LANES + 1])
{
	size_t all = MIN(topology->nr_cpus, CMON_MAX_LANES);

	for (size_t threads = 1; threads < all; threads *= 2)
		wanted[threads] = true;
	for (size_t threads = 0; threads < all; threads += topology_node_size(topology, threads))
		wanted[threads] = threads > 0;
	wanted[all] = true;
}

static int run_round(const struct scaling *study, struct series *series, size_t round)
{
	struct trial_times times;
	int err = trial_run(&series->trial, &times);

	if (err || round < study->warm_up)
		return err;
	series->disturbed += times.disturbed;
	series->round_ms[round - study->warm_up] = times.round_ms;
	series->ns_per_event[round - study->warm_up] = times.ns_per_event;
	for (size_t i = 0; i < series->trial.threads; i++)
		series->of_thread[i] += times.of_thread[i] / study->rounds;
	return 0;
}

static json_t *nodes_json(const struct topology *topology, const struct series *series)
{
	json_t *nodes = json_array();

	for (size_t first = 0; first < topology->nr_cpus;
	     first += topology_node_size(topology, first)) {
		int node = topology->cpus[first].node, threads = 0;
		double sum = 0;

		for (size_t i = 0; i < series->trial.threads; i++) {
			if (series->trial.cpus[i].node != node)
				continue;
			sum += series->of_thread[i];
			threads++;
		}
		if (threads)
			json_array_append_new(nodes,
					      json_pack("{s:i s:i s:f}", "node", node, "threads",
							threads, "ns_per_event", sum / threads));
	}
	return nodes;
}

static void set_estimate(json_t *row, const char *field, struct estimate estimate)
{
	char name[32];

	json_object_set_new(row, field, json_real(estimate.value));
	snprintf(name, sizeof(name), "%s_low", field);
	json_object_set_new(row, name, json_real(fmax(estimate.low, 0)));
	snprintf(name, sizeof(name), "%s_high", field);
	json_object_set_new(row, name, json_real(estimate.high));
}

static json_t *row_json(const struct scaling *study, enum pinning pinning,
			const struct series *series)
{
	const struct trial *trial = &series->trial;
	json_t *row = json_pack("{s:s s:s s:s s:I s:I s:I}", "variant",
				cmon_variant_names[trial->variant], "backend",
				cmon_backend_names[trial->backend], "pin", pinning_names[pinning],
				"threads", (json_int_t)trial->threads, "ops",
				(json_int_t)trial->ops, "rounds", (json_int_t)study->rounds);
	double slowest = 0;

	for (size_t round = 0; round < study->rounds; round++)
		slowest = fmax(slowest, series->round_ms[round]);
	set_estimate(row, "ns_per_event", stats_mean(series->ns_per_event, study->rounds));
	set_estimate(row, "mean_ms", stats_mean(series->round_ms, study->rounds));
	json_object_set_new(row, "slowest_ms", json_real(slowest));
	json_object_set_new(row, "oversubscribed",
			    json_boolean(trial->threads > study->topology.nr_cpus));
	json_object_set_new(row, "disturbed_rounds", json_integer(series->disturbed));
	json_object_set_new(row, "nodes", nodes_json(&study->topology, series));
	return row;
}

void scaling_measure(const struct scaling *study, enum pinning pinning, size_t threads,
		     json_t *rows, int errors[SCALING_VARIANTS])
{
	struct series *all = calloc(SCALING_VARIANTS, sizeof(*all));
	struct cpu cpus[CMON_MAX_LANES];

	topology_pin(&study->topology, pinning, cpus, threads);
	for (int variant = 0; variant < SCALING_VARIANTS; variant++) {
		errors[variant] = !all && study->variants & 1U << variant ? -ENOMEM : 0;
		if (all)
			all[variant].trial = (struct trial){
				.logger = &logger_thread_api,
				.variant = variant,
				.backend = study->backend,
				.ops = study->ops,
				.threads = threads,
				.cpus = cpus,
			};
	}
	for (size_t round = 0; round < study->warm_up + study->rounds; round++) {
		for (int variant = 0; variant < SCALING_VARIANTS; variant++) {
			if (study->variants & 1U << variant && !errors[variant])
				errors[variant] = run_round(study, &all[variant], round);
			study->progress(study->context);
		}
	}
	for (int variant = 0; variant < SCALING_VARIANTS; variant++)
		if (study->variants & 1U << variant && !errors[variant])
			json_array_append_new(rows, row_json(study, pinning, &all[variant]));
	free(all);
}
