/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Clock: a stamp is a fenced reading of the monotonic clock, and writers share
 * nothing. It is sound only if no CPU reads an earlier time after another has
 * read a later one, so creating and joining refuse a clock that is in doubt.
 */
#ifndef CMON_CORE_CLOCK_H
#define CMON_CORE_CLOCK_H

#include "port.h"

static __always_inline __u64 cmon_clock_stamp(void)
{
	return cmon_clock();
}

#endif
