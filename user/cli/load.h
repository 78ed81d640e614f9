/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* History files for the subcommands that read them. */
#ifndef CMON_CLI_LOAD_H
#define CMON_CLI_LOAD_H

#include <causalmon/history.h>

/* The history in @path, after any warnings; or exits with the cause. @options may be NULL. */
struct cmon_history *cli_load(const char *path, const struct cmon_load_options *options);

/* "FILE:LINE: CAUSE" on standard error. */
void cli_load_error(const char *path, const struct cmon_error *error);

/* Warns of a history that is empty or cut short, and of lines that were passed over. */
void cli_load_warnings(const char *path, const struct cmon_history *history);

#endif
