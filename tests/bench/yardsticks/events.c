// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The cost of an event: the public API beside its floor, a mutex-guarded log and LTTng-UST. */
#include "cli/cli.h"
#include "lib/names.h"
#include "yardsticks.h"

enum { MAX_THREADS = 2, MAX_CONTENDERS = MAX_THREADS * (4 * NR_VARIANTS + 2) };

#define FLOOR_TARGET 1.3
#define LTTNG_TARGET 7.0
#define CLOCK_TARGET 1.15

struct field {
	const struct settings *settings;
	struct cpu cpus[MAX_THREADS];
	struct contender contenders[MAX_CONTENDERS];
	const char *names[MAX_CONTENDERS];
	size_t count;
};

static void enter(struct field *field, const char *name, const struct logger *logger,
		  enum cmon_variant variant, size_t threads)
{
	field->names[field->count] = name;
	field->contenders[field->count++].trial = (struct trial){
		.logger = logger,
		.variant = variant,
		.backend = field->settings->backend,
		.ops = field->settings->ops,
		.threads = threads,
		.cpus = field->cpus,
	};
}

static void enter_all(struct field *field, size_t threads)
{
	for (int variant = 0; variant < NR_VARIANTS; variant++) {
		if (!(field->settings->variants & 1U << variant))
			continue;
		enter(field, "floor", &logger_floor, variant, threads);
		enter(field, "cmon_invoke", &logger_thread_api, variant, threads);
		enter(field, "cmon_lane_invoke", &logger_lane_api, variant, threads);
		enter(field, "CMON_NO_INLINE", logger_called(), variant, threads);
	}
	enter(field, "mutex-guarded log", &logger_mutex, 0, threads);
	if (logger_lttng())
		enter(field, "LTTng-UST", logger_lttng(), 0, threads);
}

static const struct contender *find(const struct field *field, const struct logger *logger,
				    enum cmon_variant variant, size_t threads)
{
	for (size_t i = 0; i < field->count; i++) {
		const struct trial *trial = &field->contenders[i].trial;

		if (trial->logger == logger && trial->variant == variant &&
		    trial->threads == threads)
			return &field->contenders[i];
	}
	return NULL;
}

static bool is_api(const struct trial *trial)
{
	return trial->logger == &logger_thread_api || trial->logger == &logger_lane_api ||
	       trial->logger == logger_called();
}

static void set_spread(json_t *row, const char *field, struct estimate estimate)
{
	char name[32];

	json_object_set_new(row, field, json_real(estimate.value));
	snprintf(name, sizeof(name), "%s_quartiles", field);
	json_object_set_new(row, name, json_sprintf("%.3g-%.3g", estimate.low, estimate.high));
}

/* With two threads the cheapest rounds are those with the least contention, so they go unsaid. */
static json_t *cost_row(const struct field *field, size_t i)
{
	const struct contender *contender = &field->contenders[i], *floor;
	const struct settings *settings = field->settings;
	const struct trial *trial = &contender->trial;
	json_t *row = json_pack("{s:i s:s}", "threads", (int)trial->threads, "logger",
				field->names[i]);
	double best = contender_best(settings, contender);
	struct estimate ratio;

	if (is_api(trial) || trial->logger == &logger_floor)
		json_object_set_new(row, "variant",
				    json_string(cmon_variant_names[trial->variant]));
	set_spread(row, "ns_per_event", contender_cost(settings, contender));
	if (trial->threads == 1)
		json_object_set_new(row, "best_ns", json_real(best));
	if (!is_api(trial))
		return row;

	floor = find(field, &logger_floor, trial->variant, trial->threads);
	ratio = contender_ratio(settings, contender, floor);
	set_spread(row, "to_floor", ratio);
	json_object_set_new(row, "target",
			    json_string(ratio.value <= FLOOR_TARGET ? "met" : "missed"));
	if (trial->threads == 1)
		json_object_set_new(row, "best_to_floor",
				    json_real(best / contender_best(settings, floor)));
	return row;
}

static void present_costs(const struct field *field)
{
	static const struct table_column columns[] = {
		{ "threads", "threads", 0 },
		{ "variant", "variant", 0 },
		{ "logger", "logger", 0 },
		{ "ns_per_event", "ns", 1 },
		{ "ns_per_event_quartiles", "quartiles", 0 },
		{ "to_floor", "/floor", 2 },
		{ "to_floor_quartiles", "quartiles", 0 },
		{ "target", "<= 1.3", 0 },
		{ "best_ns", "best", 1 },
		{ "best_to_floor", "/floor", 2 },
		{},
	};
	json_t *rows = json_array();

	for (size_t i = 0; i < field->count; i++)
		json_array_append_new(rows, cost_row(field, i));
	present(field->settings,
		"The cost of an event: the median of the rounds; best is their first decile",
		columns, rows);
}

/* @target is the least ratio that will do if @least, and otherwise the greatest. */
static void compare(const struct field *field, json_t *rows, const char *what,
		    const struct contender *a, const struct contender *b, double target, bool least)
{
	struct estimate ratio;
	json_t *row;
	bool met;

	if (!a || !b)
		return;
	ratio = contender_ratio(field->settings, a, b);
	met = least ? ratio.value >= target : ratio.value <= target;
	row = json_pack("{s:s s:s}", "comparison", what, "target", met ? "met" : "missed");
	json_object_set_new(row, "bound", json_sprintf("%s %g", least ? ">=" : "<=", target));
	set_spread(row, "ratio", ratio);
	json_array_append_new(rows, row);
}

static void present_ratios(const struct field *field)
{
	static const struct table_column columns[] = {
		{ "comparison", "comparison", 0 },
		{ "ratio", "ratio", 2 },
		{ "ratio_quartiles", "quartiles", 0 },
		{ "bound", "target", 0 },
		{ "target", "", 0 },
		{},
	};
	const struct logger *api = &logger_thread_api;
	json_t *rows = json_array();

	compare(field, rows, "LTTng-UST / fainc, one thread", find(field, logger_lttng(), 0, 1),
		find(field, api, CMON_FAINC, 1), LTTNG_TARGET, true);
	compare(field, rows, "clock, two threads / one", find(field, api, CMON_CLOCK, 2),
		find(field, api, CMON_CLOCK, 1), CLOCK_TARGET, false);
	if (json_array_size(rows))
		present(field->settings, "Ratios within a round, through cmon_invoke", columns,
			rows);
	else
		json_decref(rows);
}

void study_events(const struct settings *settings)
{
	static struct field field;

	field = (struct field){ .settings = settings };
	topology_pin(&settings->topology, PIN_COMPACT, field.cpus, MAX_THREADS);
	if (!logger_lttng())
		cli_warn("LTTng-UST is left out: no session records it; 'make bench' starts one");
	for (size_t threads = 1; threads <= MAX_THREADS && threads <= settings->topology.nr_cpus;
	     threads++)
		enter_all(&field, threads);
	contend(settings, field.contenders, field.count);
	present_costs(&field);
	present_ratios(&field);
}
