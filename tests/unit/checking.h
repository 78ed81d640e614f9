/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Short ways to write a history and to check it. */
#ifndef CMON_TESTS_CHECKING_H
#define CMON_TESTS_CHECKING_H

#include <causalmon/check.h>

#include "reading.h"

/* An operation is its method, its call and its return, then any other fields. */
#define OP(name, from, to, ...)                                             \
	{                                                                   \
		.method = CMON_##name, .call = from, .ret = to, __VA_ARGS__ \
	}
#define DECLINED .outcome = CMON_DECLINED
#define PENDING .outcome = CMON_PENDING

#define HISTORY(...) history_of((const struct cmon_op[]){ __VA_ARGS__, { 0 } })
#define WITH(...) (&(const struct cmon_check_options){ __VA_ARGS__ })

/* @ops ends with a method of 0. */
struct cmon_history *history_of(const struct cmon_op *ops);

/* Each frees @history. The result lasts until the next check. @options may be NULL. */
const struct cmon_result *check(struct cmon_history *history,
				const struct cmon_check_options *options);
void assert_verdict(struct cmon_history *history, const struct cmon_check_options *options,
		    enum cmon_verdict verdict);

/* @listed is the counterexample's indices, with ! after the culprit and ? after the pending. */
void assert_violation(struct cmon_history *history, const struct cmon_check_options *options,
		      const char *listed, const char *sentence);

/* @cause is a part of the message. Gives the error's line. */
uint64_t assert_check_fails(struct cmon_history *history, const struct cmon_check_options *options,
			    const char *cause);

#endif
