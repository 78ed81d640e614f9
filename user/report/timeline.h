/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Operations as bars on a terminal. */
#ifndef CMON_REPORT_TIMELINE_H
#define CMON_REPORT_TIMELINE_H

#include "report/rows.h"
#include "report/term.h"

/*
 * A line for each of @rows. One bar lies wholly left of another exactly when
 * its operation precedes the other. 0 or -ENOMEM.
 */
int timeline_print(const struct term *term, const struct rows *rows);

/* The sign that stands beside a culprit. */
const char *timeline_pointer(const struct term *term);

#endif
