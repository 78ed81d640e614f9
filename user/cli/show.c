// SPDX-License-Identifier: GPL-2.0 OR MIT
/* causalmon show: a history as a timeline, with operation ids. */
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/load.h"
#include "history/describe.h"
#include "history/value.h"
#include "report/listing.h"

enum { TERMINAL_COUNT = 100, AROUND_COUNT = 21 };

struct request {
	const char *file;
	struct cmon_load_options load;
	const char *anchor; /* an id */
	bool around, json, pending, by_lane;
	uint32_t lane;
	const char *key_text;
	struct cmon_value key;
	size_t count; /* 0 for the default */
};

static void parse(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		{ "from", required_argument, NULL, 'f' },
		{ "around", required_argument, NULL, 'r' },
		{ "count", required_argument, NULL, 'n' },
		{ "all", no_argument, NULL, 'a' },
		{ "lane", required_argument, NULL, 'l' },
		{ "key", required_argument, NULL, 'k' },
		{ "pending", no_argument, NULL, 'p' },
		{ "independent", no_argument, NULL, 'i' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};

	for (int option; (option = cli_option(argc, argv, "n:", options)) != -1;) {
		switch (option) {
		case 'f':
		case 'r':
			if (request->anchor)
				cli_fail("give just one of --from and --around, once");
			request->anchor = optarg;
			request->around = option == 'r';
			break;
		case 'n':
			request->count = cli_number("--count", optarg, 1, UINT32_MAX);
			break;
		case 'a':
			request->count = SIZE_MAX;
			break;
		case 'l':
			request->lane = cli_number("--lane", optarg, 0, UINT32_MAX);
			request->by_lane = true;
			break;
		case 'k':
			request->key_text = optarg;
			break;
		case 'p':
			request->pending = true;
			break;
		case 'i':
			request->load.flags |= CMON_LOAD_INDEPENDENT;
			break;
		case 'j':
			request->json = true;
			break;
		}
	}
	if (argc - optind != 1)
		cli_fail("show takes one file; see 'causalmon show --help'");
	request->file = argv[optind];
}

static bool matches(const struct cmon_op *op, const void *context)
{
	const struct request *request = context;

	return (!request->by_lane || op->process == request->lane) &&
	       (!request->pending || op->outcome == CMON_PENDING) &&
	       (!request->key_text || cmon_value_equal(cmon_op_value(op, CMON_KEY), request->key));
}

static size_t find_anchor(const struct request *request, const struct rows *rows)
{
	struct cmon_error error;
	const struct cmon_op *op = cmon_history_find(rows->history, request->anchor, &error);
	size_t place;

	if (!op)
		cli_fail("%s: %s", request->file, error.message);
	place = rows_find(rows, op - rows->history->ops);
	if (place == rows->count)
		cli_fail("%s: --lane, --key or --pending leaves out operation %s; drop that option",
			 request->file, request->anchor);
	return place;
}

static struct rows choose_part(const struct request *request, const struct rows *rows)
{
	size_t place = request->anchor ? find_anchor(request, rows) : 0, count = request->count;

	if (request->around) {
		rows->row[place].marks |= CMON_MARK_CULPRIT;
		return rows_around(rows, place, count ?: AROUND_COUNT);
	}
	if (!count)
		count = isatty(STDOUT_FILENO) && !request->json ? TERMINAL_COUNT : SIZE_MAX;
	return (struct rows){ rows->history, rows->row + place, MIN(count, rows->count - place) };
}

static int show_run(int argc, char **argv)
{
	struct request request = {};
	struct cmon_history *history;
	struct cmon_error error;
	struct rows rows, part;
	int err;

	parse(&request, argc, argv);
	history = cli_load(request.file, &request.load);
	if (request.key_text && cmon_history_value(history, request.key_text, &request.key, &error))
		cli_fail("--key takes a value as the timeline prints it: %s", error.message);
	err = rows_select(&rows, history, matches, &request);
	if (!err) {
		part = choose_part(&request, &rows);
		err = request.json ? listing_print_json(stdout, &part) :
				     listing_print(stdout, request.file, &rows, &part);
	}
	if (err)
		cli_fail("%s: there is not enough memory to show it", request.file);
	free(rows.row);
	cmon_history_free(history);
	return CLI_OK;
}

static const struct cli_command show_command = {
	.name = "show",
	.summary = "Draw a history as a timeline, with operation ids",
	.help = "Usage: causalmon show [OPTION]... FILE\n"
		"Draw a history as a timeline, in order of call. A bar that ends left of\n"
		"another's start precedes it. FILE has any format, and - is standard input.\n\n"
		"Options:\n"
		"      --from ID      start at this operation\n"
		"      --around ID    point at this operation, among its neighbours\n"
		"  -n, --count N      show N operations; by default 21 with --around, 100 on a\n"
		"                     terminal, and otherwise all\n"
		"      --all          show all, even on a terminal\n"
		"      --lane N       only this lane, or this process of a text history\n"
		"      --key VALUE    only operations on this key, such as 7 or '\"name\"'\n"
		"      --pending      only operations without a response\n"
		"      --independent  a Jepsen value is [key value]\n"
		"      --json         one object for each operation\n\n"
		"Example:\n"
		"  causalmon show --around 1.250 run.cmon\n",
	.run = show_run,
};

CLI_COMMAND(show_command);
