/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Numbers in text. Each has one canonical form, so that equal numbers are equal values. */
#ifndef CMON_HISTORY_NUMBER_H
#define CMON_HISTORY_NUMBER_H

#include "history/history.h"

#define CMON_MAX_NUMBER_SIZE 400

static inline bool cmon_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* The value of an EDN number. 0, -ENOMEM, or -EINVAL if @text is none. */
int cmon_number_value(struct cmon_history *history, const char *text, size_t size,
		      struct cmon_value *value);

/* Whether @text is a finite number with a fraction or an exponent, whatever the locale. */
bool cmon_number_real(const char *text, size_t size, double *real);

/* The double nearest to @text if that is a real, or up to 19 digits; otherwise 0. */
double cmon_number_roughly(const char *text, size_t size);

/* The value of the finite @real. 0 or -ENOMEM. */
int cmon_real_value(struct cmon_history *history, double real, struct cmon_value *value);

#endif
