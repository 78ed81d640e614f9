/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Two LTTng-UST tracepoints with causalmon's payload. LTTng reads this file several times. */
#undef LTTNG_UST_TRACEPOINT_PROVIDER
#define LTTNG_UST_TRACEPOINT_PROVIDER yardstick

#undef LTTNG_UST_TRACEPOINT_INCLUDE
#define LTTNG_UST_TRACEPOINT_INCLUDE "yardsticks/tracepoints.h"

#if !defined(CMON_TRACEPOINTS_H) || defined(LTTNG_UST_TRACEPOINT_HEADER_MULTI_READ)
#define CMON_TRACEPOINTS_H

#include <lttng/tracepoint.h>

/* clang-format off */
LTTNG_UST_TRACEPOINT_EVENT(yardstick, invoke,
	LTTNG_UST_TP_ARGS(uint16_t, method, uint64_t, key, uint64_t, arg0, uint64_t, arg1),
	LTTNG_UST_TP_FIELDS(lttng_ust_field_integer(uint16_t, method, method)
			    lttng_ust_field_integer(uint64_t, key, key)
			    lttng_ust_field_integer(uint64_t, arg0, arg0)
			    lttng_ust_field_integer(uint64_t, arg1, arg1)))

LTTNG_UST_TRACEPOINT_EVENT(yardstick, respond,
	LTTNG_UST_TP_ARGS(uint64_t, id, uint8_t, outcome, uint64_t, result),
	LTTNG_UST_TP_FIELDS(lttng_ust_field_integer(uint64_t, id, id)
			    lttng_ust_field_integer(uint8_t, outcome, outcome)
			    lttng_ust_field_integer(uint64_t, result, result)))
/* clang-format on */

#endif

#include <lttng/tracepoint-event.h>
