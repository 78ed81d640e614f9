/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The paper's Counter Monitor (Algorithm 1): an event is a stamp, and
 * precedence compares two. A variant supplies the stamp.
 *
 * A stamp is a full barrier on both sides, and is a value that the counter had
 * at some instant of the call. So a response's stamp below an invocation's
 * means that all of the first operation was visible before the second began.
 */
#ifndef CMON_CORE_COUNTER_H
#define CMON_CORE_COUNTER_H

#include "found.h"
#include "writer.h"

#define CMON_DEFINE_COUNTER(name)                                                                 \
	static __always_inline void cmon_##name##_inv(struct cmon_writer *writer, __u64 position, \
						      const struct cmon_call *call)               \
	{                                                                                         \
		cmon_append_inv(writer, position, cmon_##name##_stamp(writer), call);             \
	}                                                                                         \
                                                                                                  \
	static __always_inline void cmon_##name##_res(struct cmon_writer *writer,                 \
						      const struct cmon_reply *reply,             \
						      struct cmon_inv_record *inv)                \
	{                                                                                         \
		__u64 stamp = cmon_##name##_stamp(writer);                                        \
                                                                                                  \
		cmon_append_res(writer, cmon_next_response(writer), stamp, reply, inv);           \
	}

/* Equal stamps are concurrent. */
static inline bool cmon_counter_precedes(const struct cmon_found *a, const struct cmon_found *b)
{
	return a->res_stamp < b->inv_stamp;
}

#endif
