/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A stress run: rounds until the first finding, then a search for a smaller one.
 *
 * In the tool's process, a hunt makes a plan for each round and gives it to a runner,
 * which records and checks the round. The runner's crew is its handle on a worker
 * process, with which it shares a board. In that process each thread of the team
 * turns the plan into a script of calls, and race.c performs them on the subject.
 */
#ifndef CMON_STRESS_HUNT_H
#define CMON_STRESS_HUNT_H

#include "stress/runner.h"

struct tally {
	uint64_t rounds;
	uint64_t operations;
	double seconds;
};

struct hunt {
	/* The caller fills these in, and zeroes the rest. */
	struct runner runner;
	uint64_t seed; /* round n, from 0, has this seed plus n */
	uint64_t max_rounds;
	double max_seconds;
	double shrink_seconds;
	void (*progress)(const struct hunt *hunt);

	struct tally search; /* up to and with the first finding */
	struct tally shrink;
	uint64_t undecided; /* rounds of the search */
	size_t first_size;  /* operations in the first finding's round */
	/* METHOD_BIT()s: the search called these, and had an answer to check from those. */
	uint32_t called;
	uint32_t answered;
	/* The time that each disturbance has cost. */
	double crowd_seconds;
	double stall_seconds;
	/* The smallest finding; else the first undecided round; else the last whole round. */
	struct round round;
};

/* 0, or a negative errno with @error filled in. An interruption only ends it early. */
int hunt_search(struct hunt *hunt, struct cmon_error *error);

/* Replaces the finding by any smaller one of its kind that turns up. */
void hunt_shrink(struct hunt *hunt);

void hunt_free(struct hunt *hunt);

#endif
