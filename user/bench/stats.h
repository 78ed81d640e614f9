/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Estimates with 95% confidence intervals. */
#ifndef CMON_BENCH_STATS_H
#define CMON_BENCH_STATS_H

#include <stddef.h>
#include <stdint.h>

struct estimate {
	double value;
	double low, high;
};

/* The mean, with Student's interval. One sample gives an interval of no width. */
struct estimate stats_mean(const double *samples, size_t count);

/* The median, with the quartiles for its ends. Sorts @samples. */
struct estimate stats_median(double *samples, size_t count);

/* The share of @trials that were @hits, with Wilson's interval. */
struct estimate stats_share(uint64_t hits, uint64_t trials);

#endif
