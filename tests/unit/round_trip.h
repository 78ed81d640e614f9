/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Exports a history and reads it back, for the unit tests and the fuzzers. */
#ifndef CMON_TESTS_ROUND_TRIP_H
#define CMON_TESTS_ROUND_TRIP_H

#include "history/export.h"

/* The text of an export, for free(). */
char *export_text(struct cmon_history *history, enum cmon_export_format format, size_t *size);

/* What differs between a history and its @copy from an export, or NULL if nothing that matters. */
const char *history_difference(const struct cmon_history *source, const struct cmon_history *copy);

#endif
