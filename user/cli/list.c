// SPDX-License-Identifier: GPL-2.0 OR MIT
/* causalmon list: the module's live monitors. */
#include <unistd.h>

#include "cli/cli.h"
#include "cli/live.h"
#include "report/table.h"

static void print_table(json_t *monitors)
{
	static const struct table_column columns[] = {
		{ "id", "ID", 0 },	     { "owner", "OWNER", 0 },
		{ "pid", "PID", 0 },	     { "name", "NAME", 0 },
		{ "variant", "VARIANT", 0 }, { "lanes", "LANES", 0 },
		{ "events", "EVENTS", 0 },   { "refused", "REFUSED", 0 },
		{ "mib", "MiB", 1 },	     {},
	};

	for (size_t i = 0; i < json_array_size(monitors); i++) {
		json_t *monitor = json_array_get(monitors, i);
		double bytes = (double)monitor_number(monitor, "memory");

		json_object_set_new(monitor, "mib", json_real(bytes / (1 << 20)));
	}
	table_print(stdout, TABLE_TEXT, columns, monitors);
}

static int run(int argc, char **argv)
{
	static const struct option longs[] = { { "json", no_argument, NULL, 'j' }, {} };
	struct netlink *netlink;
	bool json = false;
	json_t *monitors;

	while (cli_option(argc, argv, "", longs) != -1)
		json = true;
	if (optind < argc)
		cli_fail("list takes no argument, but was given '%s'", argv[optind]);

	netlink = cli_netlink_open();
	monitors = cli_monitors(netlink);
	if (json)
		table_print(stdout, TABLE_JSON, NULL, monitors);
	else if (json_array_size(monitors))
		print_table(monitors);
	else
		cli_warn(geteuid() ? "you have no monitors; an administrator sees everyone's" :
				     "there are no monitors");
	json_decref(monitors);
	netlink_close(netlink);
	return CLI_OK;
}

static const struct cli_command command = {
	.name = "list",
	.summary = "List the module's live monitors",
	.help = "Usage: causalmon list [--json]\n"
		"\n"
		"Lists your monitors in the kernel module, or everyone's for an administrator.\n"
		"An embedded monitor is private to its program, and does not show.\n"
		"\n"
		"  --json  one object a line, with more fields\n"
		"\n"
		"Example:\n"
		"  causalmon list\n",
	.run = run,
};

CLI_COMMAND(command);
