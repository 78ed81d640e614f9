// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The program behind "make bench": its options, and its table of studies. */
#include <stdlib.h>

#include "cli/cli.h"
#include "lib/clock.h"
#include "lib/names.h"
#include "yardsticks.h"

static const char *const names[] = { "events",	     "lanes", "queries", "bytes",
				     "instructions", "ioctl", NULL };
static void (*const studies[])(const struct settings *) = {
	study_events, study_lanes, study_queries, study_bytes, study_instructions, study_ioctl,
};

static const struct cli_command command = {
	.name = "yardsticks",
	.help = "Usage: yardsticks [OPTION]... STUDY...\n"
		"Measure recording against its targets.\n\n"
		"Studies:\n"
		"  events        the API beside its floor, a mutex-guarded log and LTTng-UST\n"
		"  lanes         the cost of an added lane\n"
		"  queries       a query in a short log and in a long one\n"
		"  bytes         bytes of log an operation\n"
		"  instructions  an operation's instructions, embedded and mapped\n"
		"  ioctl         an event beside an empty ioctl; needs the module\n\n"
		"Options:\n"
		"  --variant V  only this variant; may be given again\n"
		"  --backend B  by default embedded\n"
		"  --ops N      for each thread and round; by default 10000\n"
		"  --rounds N   by default 201\n"
		"  --events N   in the long log; by default 10000000\n"
		"  --json       one object a row\n",
};

static void parse(struct settings *settings, int argc, char **argv)
{
	static const struct option options[] = {
		{ "variant", required_argument, NULL, 'v' },
		{ "backend", required_argument, NULL, 'b' },
		{ "ops", required_argument, NULL, 'o' },
		{ "rounds", required_argument, NULL, 'r' },
		{ "events", required_argument, NULL, 'e' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};

	for (int option; (option = cli_option(argc, argv, "", options)) != -1;) {
		if (option == 'v')
			settings->variants |= 1U << cli_choice("--variant", optarg,
							       cmon_variant_names);
		else if (option == 'b')
			settings->backend = cli_choice("--backend", optarg, cmon_backend_names);
		else if (option == 'o')
			settings->ops = cli_number("--ops", optarg, 1, CMON_MAX_CAPACITY - 1);
		else if (option == 'r')
			settings->rounds = cli_number("--rounds", optarg, 1, MAX_ROUNDS);
		else if (option == 'e')
			settings->long_log = cli_number("--events", optarg, 2,
							2ULL * CMON_MAX_CAPACITY);
		else
			settings->format = TABLE_JSON;
	}
	if (optind == argc)
		cli_fail("name a study; --help lists them");
}

static unsigned int usable_variants(void)
{
	unsigned int all = (1U << NR_VARIANTS) - 1;

	if (cmon_clock_is_suitable())
		return all;
	cli_warn("clock is left out: this machine's clock source does not suit it");
	return all & ~(1U << CMON_CLOCK);
}

int main(int argc, char **argv)
{
	struct settings settings = {
		.backend = CMON_EMBEDDED,
		.ops = 10000,
		.rounds = 201,
		.long_log = 10000000,
	};

	cli_current = &command;
	parse(&settings, argc, argv);
	settings.variants = settings.variants ?: usable_variants();
	must(topology_read(&settings.topology), "read the topology");
	for (int i = optind; i < argc; i++)
		studies[cli_choice("STUDY", argv[i], names)](&settings);
	free(settings.topology.cpus);
	return CLI_OK;
}
