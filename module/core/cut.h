/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A consistent cut of lanes that are being written: no result without the
 * operation that caused it.
 *
 * An invocation, or its refusal, is published before its operation has any
 * effect. So whatever affected a response of the first pass was published before
 * that response was, and the second pass sees it. An operation whose response
 * falls after the first pass is pending, which claims nothing.
 */
#ifndef CMON_CORE_CUT_H
#define CMON_CORE_CUT_H

#include "log.h"

struct cmon_lengths {
	__u64 invocations;
	__u64 responses;
};

struct cmon_cut {
	struct cmon_lengths *lengths; /* the caller's, one for each possible lane */
	__u32 lanes;
	__u64 refused;
};

/* @log_of returns a lane that exists, or NULL, which fails the cut. */
static inline bool cmon_cut_take(struct cmon_cut *cut, const struct cmon_control *control,
				 const struct cmon_log *(*log_of)(void *context, __u32 lane),
				 void *context)
{
	const struct cmon_log *log;
	__u32 early = cmon_load_acquire(&control->lanes);

	for (__u32 lane = 0; lane < early; lane++) {
		log = log_of(context, lane);
		if (!log)
			return false;
		/* Pairs with cmon_append_res(), and keeps the second pass after this one. */
		cut->lengths[lane].responses = cmon_load_acquire(&log->header->responses);
	}

	/* A lane that was joined meanwhile may hold a cause too. */
	cut->lanes = cmon_load_acquire(&control->lanes);
	cut->refused = cmon_load(&control->lost);
	for (__u32 lane = 0; lane < cut->lanes; lane++) {
		log = log_of(context, lane);
		if (!log)
			return false;
		if (lane >= early)
			cut->lengths[lane].responses = 0;
		/* Pairs with cmon_append_inv(). */
		cut->lengths[lane].invocations = cmon_load_acquire(&log->header->invocations);
		cut->refused += cmon_load(&log->header->refused);
	}
	return true;
}

#endif
