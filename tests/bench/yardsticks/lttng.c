// SPDX-License-Identifier: GPL-2.0 OR MIT
/* LTTng-UST as a logger, where its package is there. tests/bench/with-lttng starts a session. */
#include "yardsticks.h"

#if __has_include("lttng/tracepoint.h")

#define LTTNG_UST_TRACEPOINT_CREATE_PROBES
#define LTTNG_UST_TRACEPOINT_DEFINE
#include "tracepoints.h"

static int lttng_run(struct trial *trial, void *own, uint64_t ops)
{
	for (uint64_t i = 0; i < ops; i++) {
		lttng_ust_tracepoint(yardstick, invoke, CMON_CAS, 1, i, i + 1);
		lttng_ust_tracepoint(yardstick, respond, i, CMON_DONE, i);
	}
	return 0;
}

/* A thread's first event registers it. */
static int lttng_join(struct trial *trial, size_t thread, void **own)
{
	return lttng_run(trial, NULL, 1);
}

const struct logger *logger_lttng(void)
{
	static const struct logger logger = { .join = lttng_join, .run = lttng_run };

	return lttng_ust_tracepoint_enabled(yardstick, invoke) ? &logger : NULL;
}

#else

const struct logger *logger_lttng(void)
{
	return NULL;
}

#endif
