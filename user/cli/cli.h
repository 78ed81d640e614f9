/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the subcommands share: their table, exit statuses, messages and options. */
#ifndef CMON_CLI_CLI_H
#define CMON_CLI_CLI_H

#include <getopt.h>
#include <stdint.h>

enum cli_status {
	CLI_OK = 0,
	CLI_VIOLATION = 1,
	CLI_ERROR = 2,
	CLI_UNKNOWN = 3,
};

struct cli_command {
	const char *name;
	const char *summary;		   /* one line, for the list of commands */
	const char *help;		   /* usage, options and an example */
	int (*run)(int argc, char **argv); /* argv[0] is the command's name */
	/* Only for a command that has commands of its own: finds one, or exits with the cause. */
	const struct cli_command *(*find_part)(const char *name);
};

/* Adds a row to the table of commands, which the linker gathers. */
#define CLI_COMMAND(command)                                 \
	static const struct cli_command *const command##_row \
		__attribute__((used, section("cli_commands"))) = &(command)

/* The command that is running; NULL until main() has found it. */
extern const struct cli_command *cli_current;

/*
 * "causalmon: ..." and a newline on standard error, with control characters escaped.
 * cli_fail() exits with CLI_ERROR.
 */
void cli_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));
void cli_fail(const char *format, ...) __attribute__((format(printf, 1, 2), noreturn));

/* getopt_long() that serves a command's -h and --help, and exits on a bad option. */
int cli_option(int argc, char **argv, const char *shorts, const struct option *longs);

/*
 * Each parses the value of @option ("--threads"), or exits with the cause. A number is decimal,
 * or hexadecimal after 0x. Seconds are positive. A choice is an index into the NULL-ended @names.
 */
uint64_t cli_number(const char *option, const char *text, uint64_t min, uint64_t max);
double cli_seconds(const char *option, const char *text);
int cli_choice(const char *option, const char *text, const char *const *names);

/* The entry of the NULL-ended @names that @typo is most like, or NULL if none is close. */
const char *cli_nearest(const char *typo, const char *const *names);

#endif
