/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Assertions on what a text reads as, for the tests of the formats. */
#ifndef CMON_TESTS_READING_H
#define CMON_TESTS_READING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "history/history.h"

/* The lines of one operation, by process 0. */
#define INVOKE(f, value) "{:process 0 :type :invoke :f :" f " :value " value "}\n"
#define OK(value) "{:process 0 :type :ok :value " value "}\n"

/* The history in @text, which must be well formed. @options may be NULL. */
struct cmon_history *must_read(const char *text, const struct cmon_load_options *options);

/* @expected is each operation's text, with "; " between. */
void assert_operations(const struct cmon_history *history, const char *expected);
void assert_reads_with(const struct cmon_load_options *options, const char *text,
		       const char *expected);
void assert_reads(const char *text, const char *expected);

/* @cause is a part of the message. Returns the error's number. */
int assert_refuses_with(const struct cmon_load_options *options, const char *text, uint64_t line,
			const char *cause);
int assert_refuses(const char *text, uint64_t line, const char *cause);

#endif
