/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Monitors for the library's tests, on the backend that CAUSALMON_TEST_BACKEND names. */
#ifndef CMON_TESTS_LIB_FIXTURE_H
#define CMON_TESTS_LIB_FIXTURE_H

#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/reader.h"

/* The variant that open_monitor() uses. */
extern enum cmon_variant test_variant;

enum cmon_backend test_backend(void);

/* Runs @tests once for each variant, and returns how many failed. */
int run_on_variants(const struct CMUnitTest *tests, size_t count);
#define RUN_FOR_EACH_VARIANT(tests) run_on_variants(tests, sizeof(tests) / sizeof(*(tests)))

/* Skips the test if this machine's clock does not suit the variant. */
struct cmon *open_monitor(unsigned int max_lanes, unsigned int capacity);
struct cmon_lane *join_lane(struct cmon *mon);
struct cmon_stats stats_of(struct cmon *mon);

/* A whole operation whose argument and result are @value. Its id, or the first error. */
int64_t record_one(struct cmon *mon, uint64_t value);
int64_t lane_record_one(struct cmon_lane *lane, uint64_t value);

/* Runs @body in a child, which exits with what it returns; and that status, or 128 + a signal. */
int start_child(int (*body)(struct cmon *mon), struct cmon *mon);
int finish_child(int pid);

/* Checks that every response is the echo of an invocation that it has seen, as record_one()'s. */
struct echo_sink {
	struct cmon_sink sink;
	uint64_t next[CMON_MAX_LANES]; /* position of each lane's next invocation */
	uint64_t argument_sum;
	uint64_t result_sum;
	uint64_t out_of_order;
};

void echo_sink_init(struct echo_sink *echo);

#endif
