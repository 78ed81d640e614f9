// SPDX-License-Identifier: GPL-2.0 OR MIT
/* causalmon order: did one operation finish before another began? */
#include <stdio.h>

#include "cli/cli.h"
#include "cli/load.h"
#include "history/cmon.h"
#include "history/describe.h"
#include "report/table.h"

static const struct cmon_op *find_completed(const struct cmon_history *history, const char *file,
					    const char *id)
{
	struct cmon_error error;
	const struct cmon_op *op = cmon_history_find(history, id, &error);

	if (!op)
		cli_fail("%s: %s", file, error.message);
	if (op->outcome == CMON_PENDING)
		cli_fail("%s: operation %s has no response, and only completed operations have an "
			 "order; 'causalmon show --around %s' shows where it began",
			 file, id, id);
	if (op->outcome == CMON_UNKNOWN)
		cli_warn(
			"%s: the outcome of %s is unknown, so it may take effect after its response",
			file, id);
	return op;
}

static bool precedes(const struct cmon_history *history, const struct cmon_op *a,
		     const struct cmon_op *b)
{
	return history->recorded ? cmon_history_precedes(history, a, b) : a->ret < b->call;
}

static const char *relation(const struct cmon_history *history, const struct cmon_op *a,
			    const struct cmon_op *b)
{
	if (precedes(history, a, b))
		return "precedes";
	return precedes(history, b, a) ? "follows" : "concurrent";
}

static int order_run(int argc, char **argv)
{
	static const struct option options[] = { { "json", no_argument, NULL, 'j' }, {} };
	const char *file, *first, *second, *answer;
	struct cmon_history *history;
	const struct cmon_op *a;
	bool json = false;

	while (cli_option(argc, argv, "", options) != -1)
		json = true;
	if (argc - optind != 3)
		cli_fail("order takes a file and two ids, as 'causalmon show FILE' prints them");
	file = argv[optind];
	first = argv[optind + 1];
	second = argv[optind + 2];

	history = cli_load(file, NULL);
	a = find_completed(history, file, first);
	answer = relation(history, a, find_completed(history, file, second));
	if (json) {
		json_auto_t *object = json_pack("{s:s s:s s:s}", "a", first, "b", second, "order",
						answer);

		table_print_json(stdout, object);
	} else {
		puts(answer);
	}
	cmon_history_free(history);
	return CLI_OK;
}

static const struct cli_command order_command = {
	.name = "order",
	.summary = "Tell whether one operation finished before another began",
	.help = "Usage: causalmon order [--json] FILE A B\n"
		"Print 'precedes' if operation A finished before B began, 'follows' if B\n"
		"finished before A began, and otherwise 'concurrent'. A and B are ids as\n"
		"'causalmon show' prints them: LANE.POSITION, or a line of a text history.\n\n"
		"Options:\n"
		"      --json  print an object with a, b and order\n\n"
		"Example:\n"
		"  causalmon order run.cmon 0.3 1.7\n",
	.run = order_run,
};

CLI_COMMAND(order_command);
