// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The figures of a scaling study, as a table, a plot, or a folder that holds everything. */
#include <errno.h>
#include <limits.h>

#include "lib/outfile.h"
#include "report/scaling.h"
#include "report/term.h"

enum { TEXT_SIZE = 512 };

static const char *text_of(const json_t *object, const char *field)
{
	return json_string_value(json_object_get(object, field)) ?: "";
}

static double number_of(const json_t *object, const char *field)
{
	return json_number_value(json_object_get(object, field));
}

/* "0:12.1 1:13.5" */
static json_t *by_node(const json_t *nodes)
{
	json_t *text = json_string("");

	for (size_t i = 0; i < json_array_size(nodes); i++) {
		const json_t *node = json_array_get(nodes, i);
		json_auto_t *before = text;

		text = json_sprintf("%s%s%.0f:%.1f", json_string_value(before) ?: "", i ? " " : "",
				    number_of(node, "node"), number_of(node, "ns_per_event"));
	}
	return text;
}

static const char *flag(const json_t *row)
{
	if (json_is_true(json_object_get(row, "oversubscribed")))
		return "*";
	return 4 * number_of(row, "disturbed_rounds") > number_of(row, "rounds") ? "!" : "";
}

static void print_footnote(FILE *out, const json_t *rows, const char *footnote)
{
	for (size_t i = 0; i < json_array_size(rows); i++) {
		if (*flag(json_array_get(rows, i)) == *footnote) {
			fprintf(out, "\n%s\n", footnote);
			return;
		}
	}
}

/* A copy of @rows with the fields that only people need. */
static json_t *for_people(const json_t *rows)
{
	json_t *copy = json_deep_copy(rows);

	for (size_t i = 0; i < json_array_size(copy); i++) {
		json_t *row = json_array_get(copy, i);

		json_object_update_new(
			row, json_pack("{s:f s:f s:o s:s}", "ms_margin",
				       number_of(row, "mean_ms_high") - number_of(row, "mean_ms"),
				       "ns_margin",
				       number_of(row, "ns_per_event_high") -
					       number_of(row, "ns_per_event"),
				       "ns_by_node", by_node(json_object_get(row, "nodes")), "flag",
				       flag(row)));
	}
	return copy;
}

static const char *machine_text(const json_t *machine, char text[TEXT_SIZE])
{
	size_t nodes = json_array_size(json_object_get(machine, "nodes"));
	double cpus = number_of(machine, "cpus");

	snprintf(text, TEXT_SIZE, "%s, %.0f CPU%s on %zu NUMA node%s",
		 text_of(machine, "processor"), cpus, cpus == 1 ? "" : "s", nodes,
		 nodes == 1 ? "" : "s");
	return text;
}

static void print_text(FILE *out, const json_t *machine, const json_t *rows)
{
	static const struct table_column columns[] = {
		{ "variant", "variant", 0 },
		{ "pin", "pin", 0 },
		{ "threads", "threads", 0 },
		{ "flag", "", 0 },
		{ "mean_ms", "mean ms", 3 },
		{ "ms_margin", "+/-", 3 },
		{ "slowest_ms", "slowest", 3 },
		{ "ns_per_event", "ns/event", 1 },
		{ "ns_margin", "+/-", 1 },
		{ "ns_by_node", "by node", 0 },
		{},
	};
	const json_t *first = json_array_get(rows, 0);
	char text[TEXT_SIZE], ops[TERM_COUNT_SIZE];
	struct term term = term_open(out);

	term_put(&term, machine_text(machine, text));
	fprintf(out,
		"\n%s backend, %s operations a thread, %.0f rounds; +/- is a 95%% interval\n\n",
		text_of(first, "backend"), term_count((uint64_t)number_of(first, "ops"), ops),
		number_of(first, "rounds"));
	table_print(out, TABLE_TEXT, columns, rows);
	print_footnote(out, rows, "* oversubscribed: more threads than CPUs, so they took turns");
	print_footnote(
		out, rows,
		"! in many rounds a thread lost its CPU or began late; is the machine busy?");
}

void scaling_print(FILE *out, enum table_format format, const json_t *machine, const json_t *rows)
{
	static const struct table_column csv[] = {
		{ .field = "variant" },
		{ .field = "backend" },
		{ .field = "threads" },
		{ .field = "ns_per_event" },
		{ .field = "ns_per_event_low" },
		{ .field = "ns_per_event_high" },
		{ .field = "mean_ms" },
		{ .field = "mean_ms_low" },
		{ .field = "mean_ms_high" },
		{ .field = "slowest_ms" },
		{ .field = "pin" },
		{ .field = "ops" },
		{ .field = "rounds" },
		{ .field = "oversubscribed" },
		{ .field = "disturbed_rounds" },
		{ .field = "ns_by_node" },
		{},
	};
	json_auto_t *fuller = for_people(rows);

	if (format == TABLE_TEXT)
		print_text(out, machine, fuller);
	else
		table_print(out, format, csv, format == TABLE_CSV ? fuller : rows);
}

int scaling_plot(const char *path, const json_t *machine, const json_t *rows,
		 struct cmon_error *error)
{
	json_auto_t *points = json_deep_copy(rows);
	char title[TEXT_SIZE];
	struct plot plot = {
		.title = machine_text(machine, title),
		.x_label = "threads",
		.y_label = "ns an event, with 95% interval",
		.panel = "panel",
		.series = "variant",
		.x = "threads",
		.y = "ns_per_event",
		.low = "ns_per_event_low",
		.high = "ns_per_event_high",
		.log_x = true,
	};

	for (size_t i = 0; i < json_array_size(points); i++) {
		json_t *row = json_array_get(points, i);

		json_object_set_new(row, "panel",
				    json_sprintf("%s backend, %s pinning", text_of(row, "backend"),
						 text_of(row, "pin")));
	}
	return plot_save(path, &plot, points, error);
}

/* With no @rows, it saves @machine alone. */
static int save(const char *folder, const char *name, enum table_format format,
		const json_t *machine, const json_t *rows)
{
	struct cmon_outfile file;
	char path[PATH_MAX];
	int err;

	if (snprintf(path, sizeof(path), "%s/%s", folder, name) >= (int)sizeof(path))
		return -ENAMETOOLONG;
	err = cmon_outfile_open(&file, path);
	if (err)
		return err;
	if (rows)
		scaling_print(file.stream, format, machine, rows);
	else
		table_print_json(file.stream, machine);
	return cmon_outfile_commit(&file);
}

int scaling_save(const char *folder, const json_t *machine, const json_t *rows)
{
	return save(folder, "topology.json", TABLE_JSON, machine, NULL)	       ?:
		       save(folder, "scaling.json", TABLE_JSON, machine, rows) ?:
		       save(folder, "scaling.csv", TABLE_CSV, machine, rows)   ?:
		       save(folder, "scaling.txt", TABLE_TEXT, machine, rows);
}
