/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Rows of figures, printed as an aligned table, as CSV, or as one JSON object a line. */
#ifndef CMON_REPORT_TABLE_H
#define CMON_REPORT_TABLE_H

#include <stdio.h>

#include <jansson.h>

enum table_format {
	TABLE_TEXT,
	TABLE_CSV,
	TABLE_JSON,
};

/*
 * A row is a JSON object, as json_pack() makes one, and a column picks a field
 * of it. JSON output holds every field, whether it has a column or not.
 */
struct table_column {
	const char *field;   /* also the CSV header; NULL ends the columns */
	const char *heading; /* NULL for a column that only CSV has */
	int decimals;	     /* of a real number in the aligned table */
};

/* @rows is an array of objects. A missing or null field is left blank. */
void table_print(FILE *out, enum table_format format, const struct table_column *columns,
		 const json_t *rows);

/* @object on one line. Its real numbers are exact, where a table's have six digits. */
void table_print_json(FILE *out, const json_t *object);

#endif
