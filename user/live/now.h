/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The time, for intervals and deadlines. */
#ifndef CMON_LIVE_NOW_H
#define CMON_LIVE_NOW_H

#include <time.h>

static inline double now_seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

#endif
