// SPDX-License-Identifier: GPL-2.0 OR MIT
/* causalmon bench: picks a study, which is scaling unless another is named. */
#include <stddef.h>

#include "cli/bench.h"
#include "cli/files.h"

static const struct cli_command *find_study(const char *name)
{
	static const struct cli_command *const studies[] = { &bench_scaling, &bench_detection };
	static const char *const names[] = { "scaling", "detection", NULL };

	return studies[cli_choice("bench", name, names)];
}

static int bench_run(int argc, char **argv)
{
	cli_allow_many_descriptors();
	if (argc < 2 || argv[1][0] == '-')
		return bench_scaling.run(argc, argv);
	cli_current = find_study(argv[1]);
	return cli_current->run(argc - 1, argv + 1);
}

static const struct cli_command bench_command = {
	.name = "bench",
	.summary = "Measure the cost of recording, or how often faults are detected",
	.help = "Usage: causalmon bench [scaling|detection] [OPTION]...\n"
		"Run one of two studies:\n"
		"  scaling    what recording costs as threads are added (the default)\n"
		"  detection  how often a fault is seen; see 'causalmon bench detection --help'\n\n"
		"Options of scaling:\n" BENCH_SCALING_OPTIONS "\n"
		"Example:\n"
		"  causalmon bench scaling --variant fainc,striped --threads 1,2,4\n",
	.run = bench_run,
	.find_part = find_study,
};

CLI_COMMAND(bench_command);
