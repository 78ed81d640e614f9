// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The public API as a program gets it that does not inline the recording calls. */
#define CMON_NO_INLINE
#include "yardsticks.h"

static int called_run(struct trial *trial, void *own, uint64_t ops)
{
	struct cmon *mon = trial->shared;
	int err = 0;

	for (uint64_t i = 0; i < ops && !err; i++)
		err = cmon_respond(mon, cmon_invoke(mon, CMON_CAS, 1, i, i + 1), CMON_DONE, i);
	return err;
}

const struct logger *logger_called(void)
{
	static struct logger logger;

	logger = logger_thread_api;
	logger.run = called_run;
	return &logger;
}
