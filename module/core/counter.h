/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The paper's Counter Monitor (Algorithm 1): an event is a stamp, and
 * precedence compares two. A variant supplies the stamp.
 *
 * A stamp is a value that the counter had at some instant of the call, with a
 * full barrier on both sides. Being full, these also order what the caller has
 * seen of other CPUs. So a response's stamp below an invocation's means that
 * all of the first operation was visible before the second began.
 */
#ifndef CMON_CORE_COUNTER_H
#define CMON_CORE_COUNTER_H

#include "found.h"

/* Equal stamps are concurrent. */
static inline bool cmon_counter_precedes(const struct cmon_found *a, const struct cmon_found *b)
{
	return a->res_stamp < b->inv_stamp;
}

#endif
