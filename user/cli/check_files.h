/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Checks several files, and reports on them in order. */
#ifndef CMON_CLI_CHECK_FILES_H
#define CMON_CLI_CHECK_FILES_H

#include <stdbool.h>

#include <causalmon/check.h>

struct check_plan {
	struct cmon_load_options load;
	struct cmon_check_options check;
	const char *initial; /* as typed: each history has its own table of values */
	const char *html;
	bool json;
};

/* Returns the exit status. */
int check_files(const struct check_plan *plan, char **paths, size_t count);

#endif
