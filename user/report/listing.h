/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A history, or a part of one, on a terminal or as JSON Lines. */
#ifndef CMON_REPORT_LISTING_H
#define CMON_REPORT_LISTING_H

#include <stdio.h>

#include "report/rows.h"

/*
 * A summary of the history, then a timeline of @part, which lies within the
 * @chosen rows. Both return 0 or -ENOMEM.
 */
int listing_print(FILE *out, const char *name, const struct rows *chosen, const struct rows *part);
int listing_print_json(FILE *out, const struct rows *part);

#endif
