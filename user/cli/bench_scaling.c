// SPDX-License-Identifier: GPL-2.0 OR MIT
/* causalmon bench scaling: what recording costs as threads are added. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bench/scaling.h"
#include "cli/bench.h"
#include "cli/choices.h"
#include "lib/names.h"
#include "report/progress.h"
#include "report/scaling.h"

struct request {
	struct scaling study;
	bool threads[CMON_MAX_LANES + 1];
	bool named_threads, named_variants;
	unsigned int pinnings; /* a bit for each */
	enum table_format format;
	const char *plot, *folder;

	size_t turns, all_turns, threads_now; /* for the progress line */
};

static void parse_option(struct request *request, int option, char *value)
{
	struct scaling *study = &request->study;

	switch (option) {
	case 'v':
		study->variants |= cli_choice_set("--variant", value, cmon_variant_names);
		request->named_variants = true;
		break;
	case 'b':
		study->backend = cli_choice("--backend", value, cmon_backend_names);
		break;
	case 't':
		while (value)
			request->threads[cli_number("--threads", strsep(&value, ","), 1,
						    CMON_MAX_LANES)] = true;
		request->named_threads = true;
		break;
	case 'o':
		study->ops = cli_number("--ops", value, 1, CMON_MAX_CAPACITY - 1);
		break;
	case 'r':
		study->rounds = cli_number("--rounds", value, 2, SCALING_MAX_ROUNDS);
		break;
	case 'w':
		study->warm_up = cli_number("--warm-up", value, 0, SCALING_MAX_ROUNDS);
		break;
	case 'p':
		request->pinnings |= cli_choice_set("--pin", value, pinning_names);
		break;
	case 'P':
		request->plot = value;
		break;
	case 's':
		request->folder = value;
		break;
	default:
		if (request->format != TABLE_TEXT)
			cli_fail("give just one of --json and --csv; --save writes both");
		request->format = option == 'j' ? TABLE_JSON : TABLE_CSV;
	}
}

static void parse(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		{ "variant", required_argument, NULL, 'v' },
		{ "backend", required_argument, NULL, 'b' },
		{ "threads", required_argument, NULL, 't' },
		{ "ops", required_argument, NULL, 'o' },
		{ "rounds", required_argument, NULL, 'r' },
		{ "warm-up", required_argument, NULL, 'w' },
		{ "pin", required_argument, NULL, 'p' },
		{ "plot", required_argument, NULL, 'P' },
		{ "save", required_argument, NULL, 's' },
		{ "json", no_argument, NULL, 'j' },
		{ "csv", no_argument, NULL, 'c' },
		{},
	};

	for (int option; (option = cli_option(argc, argv, "", options)) != -1;)
		parse_option(request, option, optarg);
	if (optind < argc)
		cli_fail("unexpected '%s'; a study's name comes first, as in 'causalmon bench "
			 "scaling --threads 1,2'",
			 argv[optind]);
}

static void fill_in_defaults(struct request *request)
{
	struct scaling *study = &request->study;
	int err = topology_read(&study->topology);

	if (err)
		cli_fail("cannot learn which CPUs there are: %s", strerror(-err));
	if (!request->named_variants)
		study->variants = (1U << SCALING_VARIANTS) - 1;
	if (!request->named_threads)
		scaling_default_threads(&study->topology, request->threads);
	if (!request->pinnings)
		request->pinnings = 1U << PIN_COMPACT |
				    (request->folder && study->topology.nr_nodes > 1) << PIN_SPREAD;
}

/* A sweep can take minutes, so whatever would lose its figures is found first. */
static void check_outputs(const struct request *request)
{
	struct cmon_error error;
	char inside[PATH_MAX];

	if (request->plot && plot_check(request->plot, &error))
		cli_fail("%s: %s", request->plot, error.message);
	if (!request->folder)
		return;
	snprintf(inside, sizeof(inside), "%s/.", request->folder);
	if ((mkdir(request->folder, 0777) && errno != EEXIST) || access(inside, W_OK))
		cli_fail("cannot save in %s: %s; name another folder", request->folder,
			 strerror(errno));
}

static void show_progress(void *context)
{
	struct request *request = context;

	request->turns++;
	progress_show((double)request->turns / request->all_turns, "%zu thread%s",
		      request->threads_now, request->threads_now == 1 ? "" : "s");
}

/* Returns false if a variant that was asked for by name could not be measured. */
static bool add_rows(struct request *request, enum pinning pinning, size_t threads, json_t *rows)
{
	int errors[SCALING_VARIANTS];
	bool whole = true;

	request->threads_now = threads;
	scaling_measure(&request->study, pinning, threads, rows, errors);
	for (int variant = 0; variant < SCALING_VARIANTS; variant++) {
		int err = errors[variant];

		if (!err)
			continue;
		progress_clear();
		if (err == -ENODEV || err == -EACCES || err == -EPROTO)
			cli_fail("cannot use the %s backend: %s",
				 cmon_backend_names[request->study.backend], cmon_strerror(err));
		cli_warn("cannot measure %s with --threads %zu: %s", cmon_variant_names[variant],
			 threads,
			 err == -ENOMEM ? "there is not enough memory; lower --ops" :
					  cmon_strerror(err));
		if (err == -ETIME)
			request->study.variants &= ~(1U << variant);
		whole &= !request->named_variants;
	}
	return whole;
}

static bool sweep(struct request *request, json_t *rows)
{
	const struct scaling *study = &request->study;
	bool whole = true;

	for (size_t threads = 1; threads <= CMON_MAX_LANES; threads++)
		request->all_turns += request->threads[threads];
	request->all_turns *= (study->warm_up + study->rounds) * SCALING_VARIANTS *
			      __builtin_popcount(request->pinnings);
	for (enum pinning pinning = PIN_COMPACT; pinning_names[pinning]; pinning++)
		for (size_t threads = 1; threads <= CMON_MAX_LANES; threads++)
			if (request->pinnings & 1U << pinning && request->threads[threads])
				whole &= add_rows(request, pinning, threads, rows);
	progress_clear();
	return whole;
}

static void fill_folder(const char *folder, const json_t *machine, const json_t *rows)
{
	int err = scaling_save(folder, machine, rows);
	struct cmon_error error;
	char plot[PATH_MAX];

	if (err)
		cli_fail("cannot save in %s: %s", folder, strerror(-err));
	snprintf(plot, sizeof(plot), "%s/scaling.svg", folder);
	if (scaling_plot(plot, machine, rows, &error))
		cli_fail("the figures are saved in %s, but not the plot: %s", folder,
			 error.message);
}

static int scaling_run(int argc, char **argv)
{
	struct request request = {
		.study = { .ops = 10000, .warm_up = 5, .rounds = 10, .progress = show_progress },
	};
	json_auto_t *rows = json_array();
	json_auto_t *machine = NULL;
	struct cmon_error error;
	bool whole;

	request.study.context = &request;
	parse(&request, argc, argv);
	check_outputs(&request);
	fill_in_defaults(&request);
	machine = topology_json(&request.study.topology);
	whole = sweep(&request, rows);
	free(request.study.topology.cpus);
	if (!json_array_size(rows))
		return CLI_ERROR;
	scaling_print(stdout, request.format, machine, rows);
	if (request.folder)
		fill_folder(request.folder, machine, rows);
	if (request.plot && scaling_plot(request.plot, machine, rows, &error))
		cli_fail("%s: %s", request.plot, error.message);
	return whole ? CLI_OK : CLI_ERROR;
}

const struct cli_command bench_scaling = {
	.name = "bench scaling",
	.help = "Usage: causalmon bench [scaling] [OPTION]...\n"
		"Measure what recording costs under each variant as threads are added.\n\n"
		"Options:\n" BENCH_SCALING_OPTIONS "\n"
		"Example:\n"
		"  causalmon bench scaling --save results\n",
	.run = scaling_run,
};
