// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Choosing a round's threads, length, mix, prefill and disturbances. */
#include <stdlib.h>
#include <sys/param.h>

#include "stress/plan.h"
#include "stress/random.h"

#define MIN_OPS 16
#define MAX_OPS 8191
#define MAX_THREADS 16
#define MAX_PREFILL 64
#define MAX_KEYS 63
/* A container that is larger than this is not filled to its brim. */
#define MAX_BRIM 65536

uint32_t plan_thread_limit(const struct subject_info *info)
{
	uint32_t both = CMON_SINGLE_PRODUCER | CMON_SINGLE_CONSUMER;

	return (info->flags & both) == both ? 2 : PLAN_MAX_THREADS;
}

static uint32_t most_threads(const struct subject_info *info, const struct shape *shape, bool crowd)
{
	uint32_t threads = MAX(shape->cpus, 2) * (crowd ? 3 : 1);

	threads = MIN(threads, MIN(MAX_THREADS, plan_thread_limit(info)));
	return shape->ops ? MIN(threads, PLAN_MAX_TOTAL / shape->ops) : threads;
}

static uint32_t brim(const struct subject_info *info)
{
	return info->capacity <= MAX_BRIM ? info->capacity : 0;
}

/* Half of the rounds start empty, and a bounded container often starts nearly full. */
static uint32_t pick_prefill(const struct plan *plan, const struct subject_info *info,
			     uint64_t *random)
{
	uint32_t few = random_scale(random, 1, MIN(plan->ops, MAX_PREFILL));

	if (info->model.family == FAMILY_WORD || info->model.family == FAMILY_LOCK ||
	    random_below(random, 2))
		return 0;
	if (brim(info) && random_below(random, 2))
		return brim(info) - MIN(few - 1, brim(info));
	return few;
}

/* A disturbance that every round had would hide the faults that need full speed. */
static bool disturbs(const struct shape *shape, enum disturbance kind, uint32_t one_in,
		     uint64_t *random)
{
	return !random_below(random, one_in) && shape->disturb & kind;
}

/* Each choice draws as much whether it is fixed or not, so fixing one moves no other. */
void plan_make(struct plan *plan, const struct subject_info *info, const struct shape *shape,
	       uint64_t seed)
{
	uint64_t random = seed;
	bool crowd = disturbs(shape, DISTURB_CROWD, 8, &random);
	uint32_t most = most_threads(info, shape, crowd);
	uint32_t least = crowd ? MIN(MAX(shape->cpus + 1, 2), most) : 2;
	uint32_t threads = random_scale(&random, least, most);
	uint32_t ops = random_scale(&random, MIN_OPS, MAX_OPS);

	*plan = (struct plan){
		.seed = seed,
		.threads = shape->threads ? shape->threads : threads,
		.ops = shape->ops ? shape->ops : ops,
	};
	if (disturbs(shape, DISTURB_JITTER, 4, &random))
		plan->jitter = random_scale(&random, 16, 511);
	/* A stall does most where another thread is waiting for the same CPU. */
	plan->crowded = plan->threads > shape->cpus;
	if (disturbs(shape, DISTURB_STALLS, plan->crowded ? 1 : 8, &random) &&
	    !(info->flags & CMON_NO_SIGNALS))
		plan->stall_ns = random_scale(&random, 4000, 31999);
	if (!shape->plain) {
		plan->mix = random_below(&random, MIX_COUNT);
		plan->prefill = pick_prefill(plan, info, &random);
	}
	plan->keys = random_scale(&random, 1, MIN(plan_values(plan), MAX_KEYS));
}

struct plan plan_largest(const struct subject_info *info, const struct shape *shape)
{
	bool crowd = shape->disturb & DISTURB_CROWD;

	return (struct plan){
		.threads = shape->threads ? shape->threads : most_threads(info, shape, crowd),
		.ops = shape->ops ? shape->ops : MAX_OPS,
		.prefill = MAX(MAX_PREFILL, brim(info)),
	};
}
