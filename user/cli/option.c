// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Options and their values, with errors that say what was meant or what would do. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"

enum { MAX_OPTIONS = 64 };

/* Thirty years: as nanoseconds, it still fits a signed 64-bit number. */
#define MAX_SECONDS 1e9

const struct cli_command *cli_current;

static void __attribute__((noreturn)) fail_option(const char *problem, const char *option)
{
	cli_fail("%s '%s'; see 'causalmon %s%s--help'", problem, option,
		 cli_current ? cli_current->name : "", cli_current ? " " : "");
}

static void __attribute__((noreturn)) fail_long_option(const char *word, const struct option *longs)
{
	const char *names[MAX_OPTIONS + 1] = {}, *nearest;
	char option[128];

	snprintf(option, sizeof(option), "%.*s", (int)strcspn(word, "="), word);
	if (optopt)
		fail_option("no value may follow option", option);
	for (size_t i = 0; longs[i].name; i++)
		names[i] = longs[i].name;
	nearest = cli_nearest(option + 2, names);
	if (nearest)
		cli_fail("unknown option '%s'; did you mean '--%s'?", option, nearest);
	fail_option("unknown option", option);
}

int cli_option(int argc, char **argv, const char *shorts, const struct option *longs)
{
	struct option all_longs[MAX_OPTIONS + 1] = { { "help", no_argument, NULL, 'h' } };
	int ordering = (int)strspn(shorts, "+-"), before = optind ?: 1, option;
	char all_shorts[3 * MAX_OPTIONS];

	for (size_t i = 0; longs && longs[i].name && i + 1 < MAX_OPTIONS; i++)
		all_longs[i + 1] = longs[i];
	/* The colon silences getopt, and makes it tell a missing value from an unknown option. */
	snprintf(all_shorts, sizeof(all_shorts), "%.*s:h%s", ordering, shorts,
		 shorts + strspn(shorts, "+-:"));

	option = getopt_long(argc, argv, all_shorts, all_longs, NULL);
	if (option == 'h' && cli_current) {
		fputs(cli_current->help, stdout);
		exit(CLI_OK);
	}
	if (option == ':')
		fail_option("a value must follow option", argv[optind - 1]);
	if (option != '?')
		return option;
	if (optind > before && !strncmp(argv[optind - 1], "--", 2))
		fail_long_option(argv[optind - 1], all_longs);
	fail_option("unknown option", (char[]){ '-', (char)optopt, '\0' });
}

uint64_t cli_number(const char *option, const char *text, uint64_t min, uint64_t max)
{
	uint64_t value;
	char *end;

	errno = 0;
	value = strtoull(text, &end, strncasecmp(text, "0x", 2) ? 10 : 16);
	if (!isdigit((unsigned char)*text) || *end || errno || value < min || value > max)
		cli_fail("%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
			 option, min, max, text);
	return value;
}

double cli_seconds(const char *option, const char *text)
{
	char *end;
	double value = strtod(text, &end);

	if (*end || !(value > 0 && value <= MAX_SECONDS))
		cli_fail("%s takes a positive number of seconds, such as 10 or 0.5, not '%s'",
			 option, text);
	return value;
}

int cli_choice(const char *option, const char *text, const char *const *names)
{
	const char *nearest;
	char list[1024] = "";

	for (int i = 0; names[i]; i++) {
		size_t used = strlen(list);

		if (!strcmp(names[i], text))
			return i;
		snprintf(list + used, sizeof(list) - used, "%s%s", i ? ", " : "", names[i]);
	}
	nearest = cli_nearest(text, names);
	if (nearest)
		cli_fail("unknown %s '%s'; did you mean '%s'? The choices are: %s", option, text,
			 nearest, list);
	cli_fail("unknown %s '%s'; the choices are: %s", option, text, list);
}
