/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Line plots with error bars, drawn by gnuplot from the rows of a table. */
#ifndef CMON_REPORT_PLOT_H
#define CMON_REPORT_PLOT_H

#include <stdbool.h>

#include <jansson.h>

#include <causalmon/history.h>

/* The middle members name fields of the rows. */
struct plot {
	const char *title, *x_label, *y_label;
	const char *panel;  /* a panel for each value of this string; NULL for just one */
	const char *series; /* a line for each value of this string */
	const char *x, *y;
	const char *low, *high; /* the ends of the error bar */
	bool log_x;		/* for thread counts that double */
	double y_max;		/* 0 to fit the data */
};

/*
 * Whether plot_save() could work: gnuplot runs, and @path ends in .svg or .png.
 * Ask before a long study. Both return 0, or a negative errno with @error filled in.
 */
int plot_check(const char *path, struct cmon_error *error);
int plot_save(const char *path, const struct plot *plot, const json_t *rows,
	      struct cmon_error *error);

#endif
