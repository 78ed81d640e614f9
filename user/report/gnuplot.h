/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A plot in gnuplot's language. */
#ifndef CMON_REPORT_GNUPLOT_H
#define CMON_REPORT_GNUPLOT_H

#include <stdio.h>

#include "report/plot.h"

/* The script holds its data, and draws SVG or PNG on standard output. @rows is not empty. */
void gnuplot_write(FILE *out, const struct plot *plot, const json_t *rows, bool png);

#endif
