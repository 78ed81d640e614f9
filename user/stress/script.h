/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The calls that one thread makes in a round. */
#ifndef CMON_STRESS_SCRIPT_H
#define CMON_STRESS_SCRIPT_H

#include "stress/plan.h"

#define SCRIPT_MENU 64

/* Thread 0 opens a round with the prefill; the closer ends it with the drain. */
enum act {
	ACT_PREFILL,
	ACT_RACE,
	ACT_DRAIN,
};

struct script {
	const struct subject_info *info;
	const struct plan *plan;
	enum act act;
	uint32_t thread;
	uint32_t step;
	uint32_t steps;
	uint64_t random;
	uint64_t seen; /* a register's value, as this thread last knew it */
	bool holding;  /* the mutex */
	bool steady;
	int balance; /* additions tried, less removals */
	uint32_t choices;
	uint8_t menu[SCRIPT_MENU]; /* methods, each as many times as its weight */
};

/* Thread 0 is the single producer, and the last thread the single consumer. */
static inline uint32_t script_closer(const struct subject_info *info, const struct plan *plan)
{
	return info->flags & CMON_SINGLE_CONSUMER ? plan->threads - 1 : 0;
}

void script_start(struct script *script, const struct subject_info *info, const struct plan *plan,
		  enum act act, uint32_t thread);

/* The next method, with its key and arguments in @call; 0 at the end. */
unsigned int script_next(struct script *script, struct cmon_call *call);

/* Tells the script how that call ended. */
void script_learn(struct script *script, unsigned int method, const struct cmon_call *call,
		  enum cmon_outcome outcome);

/* Ends the script as soon as it can, which is once it has let go of a mutex. */
static inline void script_cut(struct script *script)
{
	script->steps = 0;
}

#endif
