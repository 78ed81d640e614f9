/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Recording from kernel code, through tests/kunit/writer.c. */
#ifndef GUEST_KERNEL_WRITER_H
#define GUEST_KERNEL_WRITER_H

#include <fcntl.h>

#include "system.h"

static inline int kernel_writer_load(void **state)
{
	/* A test that aborted has left it loaded. */
	unload_module("causalmon_writer");
	load_module("causalmon_writer");
	return 0;
}

static inline int kernel_writer_unload(void **state)
{
	return unload_module("causalmon_writer");
}

static inline int kernel_writer_open(void)
{
	return MUST(open("/sys/kernel/debug/causalmon_writer", O_RDWR | O_CLOEXEC));
}

/* Records one look at @counter, as in ticket.h. Gives the id or a negative errno. */
static inline int64_t kernel_writer_record(int writer, int monitor, const uint32_t *counter)
{
	uint64_t request[] = { monitor, (uintptr_t)counter, 0 };

	return call(writer, _IOWR(0, 0, request), request) ?: (int64_t)request[2];
}

#endif
