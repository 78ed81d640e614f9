/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The worker process: the only place where a subject's code runs. */
#ifndef CMON_STRESS_WORKER_H
#define CMON_STRESS_WORKER_H

#include "stress/stall.h"

struct worker {
	struct team *team;
	struct board_thread *place;
	struct cmon_lane *lane;
	uint32_t index;
	void *local;
	struct stall stall;
} BOARD_LINE;

/* What the threads of the worker process share. */
struct team {
	struct board *board;
	struct cmon *mon;
	const struct cmon_subject *plugin;
	struct subject_info info;
	enum cmon_outcome (*run[METHOD_LIMIT])(void *object, struct cmon_call *call);
	uint32_t returning; /* the methods that have a result */
	struct worker *workers;
	uint32_t joined; /* a futex */
	void *object;

	uint32_t opened;   /* the last round whose object is ready; a futex */
	uint32_t arrived;  /* threads at the start line */
	uint32_t ready;	   /* those of them that know that all are */
	uint32_t finished; /* threads that have left the object; a futex */
	uint32_t sleepers; /* threads asleep on @opened or @finished */
};

struct worker_config {
	const char *path;
	struct cmon *mon; /* NULL if @threads is 0, to load the plug-in and no more */
	uint32_t threads;
	bool quiet; /* discard what the subject prints */
};

/* The life of a child of @parent: replies once it is ready, then runs rounds until killed. */
void worker_main(struct board *board, const struct worker_config *config, pid_t parent)
	__attribute__((noreturn));

/* Ends the process for a cause that is no finding. */
void worker_fail(struct board *board, const char *format, ...)
	__attribute__((format(printf, 2, 3), noreturn));

void worker_reply(struct board *board);

/* This thread's part in round number @round. */
void worker_race(struct worker *worker, uint32_t round);

#endif
