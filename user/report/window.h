/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The part of a long history that a page shows. */
#ifndef CMON_REPORT_WINDOW_H
#define CMON_REPORT_WINDOW_H

#include "report/rows.h"

#define WINDOW_SIZE 2000

/* The row is in the window. */
#define ROW_SHOWN (1 << 9)

/*
 * Gives ROW_SHOWN to at most WINDOW_SIZE of @all: to @marked, whose marks it
 * copies, then to what overlaps the culprit, then to the neighbours of each.
 */
void window_choose(struct rows *all, const struct rows *marked);

#endif
