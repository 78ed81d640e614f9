// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Estimates with 95% confidence intervals. */
#include <math.h>
#include <stdlib.h>

#include "bench/stats.h"

#define Z_975 1.959964

/* The 97.5th percentile of Student's t. The series is good to 0.003 past the table. */
static double t_975(size_t freedom)
{
	static const double table[] = { 12.706, 4.303, 3.182, 2.776, 2.571,
					2.447,	2.365, 2.306, 2.262, 2.228 };
	double n = freedom;

	if (freedom <= sizeof(table) / sizeof(table[0]))
		return table[freedom - 1];
	return Z_975 + 2.3723 / n + 2.8225 / (n * n);
}

struct estimate stats_mean(const double *samples, size_t count)
{
	double mean = 0, squares = 0, margin = 0;

	for (size_t i = 0; i < count; i++)
		mean += samples[i] / count;
	for (size_t i = 0; i < count; i++)
		squares += (samples[i] - mean) * (samples[i] - mean);
	if (count > 1)
		margin = t_975(count - 1) * sqrt(squares / (count - 1) / count);
	return (struct estimate){ mean, mean - margin, mean + margin };
}

static int by_value(const void *a, const void *b)
{
	double x = *(const double *)a, y = *(const double *)b;

	return (x > y) - (x < y);
}

static double quantile(const double *sorted, size_t count, double share)
{
	double place = share * (count - 1);
	size_t below = place;

	if (below + 1 == count)
		return sorted[below];
	return sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
}

struct estimate stats_median(double *samples, size_t count)
{
	if (!count)
		return (struct estimate){};
	qsort(samples, count, sizeof(*samples), by_value);
	return (struct estimate){ quantile(samples, count, 0.5), quantile(samples, count, 0.25),
				  quantile(samples, count, 0.75) };
}

struct estimate stats_share(uint64_t hits, uint64_t trials)
{
	double n = trials, z2 = Z_975 * Z_975, share, centre, margin;

	if (!trials)
		return (struct estimate){ 0, 0, 1 };
	share = hits / n;
	centre = (hits + z2 / 2) / (n + z2);
	margin = Z_975 * sqrt(n * share * (1 - share) + z2 / 4) / (n + z2);
	return (struct estimate){ share, hits ? centre - margin : 0,
				  hits < trials ? centre + margin : 1 };
}
