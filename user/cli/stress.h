/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the parts of "causalmon stress" share, with each other and with "bench detection". */
#ifndef CMON_CLI_STRESS_H
#define CMON_CLI_STRESS_H

#include "cli/cli.h"
#include "stress/hunt.h"

#define STRESS_SECONDS 10 /* unless told otherwise */

struct stress_run {
	struct hunt hunt;
	struct subject subject;
	const char *word;			      /* the subject as the user gave it */
	const char *disturb, *hang_time, *check_time; /* likewise, or NULL */
	const char *output;
	const char *html;
	bool list;
	bool json;
	bool backend_given;
};

/* Each exits with the cause of a failure. */
void stress_open_subject(struct subject *subject, const char *word, double hang_seconds);
uint32_t stress_parse_disturbances(const char *text);
void stress_check_size(uint64_t threads, uint64_t ops);
void stress_list(bool json);

/* A seed that is short enough to type. */
uint64_t stress_fresh_seed(void);

/* Saves and prints what the run found. Returns the exit status. */
int stress_report(const struct stress_run *run);

#endif
