// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The cost of an event: the public API beside its floor, a mutex-guarded log and LTTng-UST. */
#include "cli/cli.h"
#include "lib/names.h"
#include "yardsticks.h"

enum { MAX_THREADS = 2, MAX_CONTENDERS = MAX_THREADS * (3 * NR_VARIANTS + 2) };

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
	return trial->logger == &logger_thread_api || trial->logger == &logger_lane_api;
}

static json_t *cost_row(const struct field *field, size_t i)
{
	const struct contender *contender = &field->contenders[i];
	const struct trial *trial = &contender->trial;
	struct estimate cost = contender_cost(field->settings, contender), ratio;
	bool has_variant = is_api(trial) || trial->logger == &logger_floor;
	json_t *row = json_pack("{s:i s:s* s:s s:f s:f s:f}", "threads", (int)trial->threads,
				"variant", has_variant ? cmon_variant_names[trial->variant] : NULL,
				"logger", field->names[i], "ns_per_event", cost.value, "q1",
				cost.low, "q3", cost.high);

	if (!is_api(trial))
		return row;
	ratio = contender_ratio(field->settings, contender,
				find(field, &logger_floor, trial->variant, trial->threads));
	json_object_update_new(row, json_pack("{s:s s:f s:f s:f s:s}", "backend",
					      cmon_backend_names[trial->backend], "to_floor",
					      ratio.value, "to_floor_q1", ratio.low, "to_floor_q3",
					      ratio.high, "target",
					      ratio.value <= FLOOR_TARGET ? "met" : "missed"));
	return row;
}

static void present_costs(const struct field *field)
{
	static const struct table_column columns[] = {
		{ "threads", "threads", 0 },
		{ "variant", "variant", 0 },
		{ "logger", "logger", 0 },
		{ "ns_per_event", "ns", 1 },
		{ "q1", "q1", 1 },
		{ "q3", "q3", 1 },
		{ "to_floor", "/floor", 2 },
		{ "to_floor_q1", "q1", 2 },
		{ "to_floor_q3", "q3", 2 },
		{ "target", "<= 1.3", 0 },
		{},
	};
	json_t *rows = json_array();

	for (size_t i = 0; i < field->count; i++)
		json_array_append_new(rows, cost_row(field, i));
	present(field->settings, "The cost of an event: the rounds' median and quartiles", columns,
		rows);
}

/* @target is the least ratio that will do if @least, and otherwise the greatest. */
static void compare(const struct field *field, json_t *rows, const char *what,
		    const struct contender *a, const struct contender *b, double target, bool least)
{
	struct estimate ratio;

	if (!a || !b)
		return;
	ratio = contender_ratio(field->settings, a, b);
	json_array_append_new(
		rows,
		json_pack("{s:s s:f s:f s:f s:o s:s}", "comparison", what, "ratio", ratio.value,
			  "q1", ratio.low, "q3", ratio.high, "bound",
			  json_sprintf("%s %g", least ? ">=" : "<=", target), "target",
			  (least ? ratio.value >= target : ratio.value <= target) ? "met" :
										    "missed"));
}

static void present_ratios(const struct field *field)
{
	static const struct table_column columns[] = {
		{ "comparison", "comparison", 0 },
		{ "ratio", "ratio", 2 },
		{ "q1", "q1", 2 },
		{ "q3", "q3", 2 },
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
