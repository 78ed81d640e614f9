/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The studies behind "make bench", and the loggers that causalmon is measured against. */
#ifndef CMON_YARDSTICKS_H
#define CMON_YARDSTICKS_H

#include <stdbool.h>

#include "bench/stats.h"
#include "bench/trial.h"
#include "report/table.h"

enum { NR_VARIANTS = CMON_CLOCK + 1, MAX_ROUNDS = 1001 };

struct settings {
	struct topology topology;
	unsigned int variants; /* a bit for each */
	enum cmon_backend backend;
	uint64_t ops;
	size_t rounds;
	uint64_t long_log; /* events */
	enum table_format format;
};

/* Each prints a table, or exits with the cause. */
void study_events(const struct settings *settings);
void study_lanes(const struct settings *settings);
void study_queries(const struct settings *settings);
void study_bytes(const struct settings *settings);
void study_instructions(const struct settings *settings);
void study_ioctl(const struct settings *settings);

/* A trial, and its ns an event in each round. */
struct contender {
	struct trial trial;
	double ns[MAX_ROUNDS];
};

/* Gives each a turn in every round, so that whatever else the machine does hits all alike. */
void contend(const struct settings *settings, struct contender *contenders, size_t count);
struct estimate contender_cost(const struct settings *settings, const struct contender *contender);

/* The first decile: its cost while nothing else, not even the host, takes a share of the core. */
double contender_best(const struct settings *settings, const struct contender *contender);

/* Of @a to @b, taken within each round. */
struct estimate contender_ratio(const struct settings *settings, const struct contender *a,
				const struct contender *b);

/* Returns @result, or exits if it is an error of libcausalmon. */
int64_t must(int64_t result, const char *doing);
struct cmon *open_monitor(enum cmon_variant variant, enum cmon_backend backend, size_t lanes,
			  uint64_t capacity);

/* Prints @rows under @title, and frees them. */
void present(const struct settings *settings, const char *title, const struct table_column *columns,
	     json_t *rows);

/* As present(), with the row that @measure makes for each variant. */
void present_variants(const struct settings *settings, const char *title,
		      const struct table_column *columns,
		      json_t *(*measure)(const struct settings *settings,
					 enum cmon_variant variant));

/* A bare loop that stamps and stores, by the trial's variant. */
extern const struct logger logger_floor;
extern const struct logger logger_mutex;

/* NULL unless a session is recording the tracepoints: a disabled one costs nothing. */
const struct logger *logger_lttng(void);
const struct logger *logger_called(void);

/* Zeroed, resident memory of the kind that a lane has; NULL if there is none. */
void *log_memory(size_t size);

#endif
