/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The figures of a scaling study, as a table, a plot, or a folder that holds everything. */
#ifndef CMON_REPORT_SCALING_H
#define CMON_REPORT_SCALING_H

#include "report/plot.h"
#include "report/table.h"

/* @machine is from topology_json(), and @rows from scaling_measure(). */
void scaling_print(FILE *out, enum table_format format, const json_t *machine, const json_t *rows);

/* As plot_save(). */
int scaling_plot(const char *path, const json_t *machine, const json_t *rows,
		 struct cmon_error *error);

/* Writes topology.json, scaling.json, scaling.csv and scaling.txt. 0 or a negative errno. */
int scaling_save(const char *folder, const json_t *machine, const json_t *rows);

#endif
