/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Asserting that a call fails with its errno, and changes nothing. */
#ifndef GUEST_SNAPSHOT_H
#define GUEST_SNAPSHOT_H

#include "system.h"

struct snapshot {
	uint64_t digest; /* of every mappable byte of the monitor, but for the refusals */
	uint64_t refused;
	uint64_t monitors;
	uint64_t memory;
	int next_fd;
};

struct snapshot snapshot_take(const struct monitor *mon);

/* Since @before, @refusals more have been counted, and nothing else has happened. */
bool snapshot_holds(const struct monitor *mon, const struct snapshot *before, int refusals);

#define assert_failure(mon, error, refusals, expression)              \
	do {                                                          \
		struct snapshot before_ = snapshot_take(mon);         \
                                                                      \
		assert_int_equal(expression, -(error));               \
		assert_true(snapshot_holds(mon, &before_, refusals)); \
	} while (0)

#define assert_rejected(mon, error, expression) assert_failure(mon, error, 0, expression)
#define assert_refused(mon, error, expression) assert_failure(mon, error, 1, expression)

#endif
