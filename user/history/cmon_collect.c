// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Turning Collect's views into intervals, which is what the checker takes.
 *
 * The invocations are put in one sequence, and an operation ends at the last one
 * in its view. So B comes after A only if A's view lacks B's invocation, which is
 * the paper's second conjunct: any sequence is sound. Ours keeps many precedences.
 * It takes the views smallest first, and places an invocation only after all that
 * its lane's previous response saw, which preserves program order.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "core/variants.h"
#include "history/cmon.h"
#include "history/cmon_build.h"

struct response {
	uint64_t rank; /* what the list is sorted by */
	const struct cmon_seen *seen;
};

struct lane {
	size_t first; /* its operations, as indices into the history */
	size_t end;
	size_t next;		   /* the first whose invocation is not placed yet */
	struct response *response; /* the first that no placed invocation follows */
	struct response *last_response;
	bool busy;
};

struct derivation {
	struct cmon_history *history;
	const struct cmon_seen *seen;
	struct lane *lanes;
	uint32_t nr_lanes;
	uint64_t placed;
};

static int compare_ranks(const void *left, const void *right)
{
	const struct response *a = left, *b = right;

	if (a->rank != b->rank)
		return a->rank < b->rank ? -1 : 1;
	return (a->seen > b->seen) - (a->seen < b->seen);
}

static void place_view(struct derivation *derivation, const __u64 *view);

/* Places a lane's invocations below @length. Each lane is on the stack once at most. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void place_lane(struct derivation *derivation, struct lane *lane, uint64_t length)
{
	while (lane->next < lane->end && derivation->seen[lane->next].inv_place < length) {
		uint64_t place = derivation->seen[lane->next].inv_place;
		const __u64 *previous = NULL;

		if (lane->busy) {
			/* A response saw an invocation that came after it. */
			derivation->history->defects |= CMON_DEFECT_BACKWARDS;
			return;
		}
		while (lane->response < lane->last_response && lane->response->rank < place)
			previous = lane->response++->seen->view;
		if (previous) {
			lane->busy = true;
			place_view(derivation, previous);
			lane->busy = false;
		}
		derivation->history->ops[lane->next++].call = 2 * derivation->placed++;
	}
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void place_view(struct derivation *derivation, const __u64 *view)
{
	for (uint32_t n = 0; n < MIN(view[0], derivation->nr_lanes); n++)
		place_lane(derivation, &derivation->lanes[n], view[1 + n]);
}

/* The call time of the last invocation of @lane below @length, or 0. */
static uint64_t last_call_below(const struct derivation *derivation, const struct lane *lane,
				uint64_t length)
{
	size_t low = lane->first, high = lane->next;

	/* The view that is being closed has usually just placed the newest ones. */
	if (high > low && derivation->seen[high - 1].inv_place < length)
		low = high;
	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (derivation->seen[middle].inv_place < length)
			low = middle + 1;
		else
			high = middle;
	}
	return low > lane->first ? derivation->history->ops[low - 1].call : 0;
}

static void close_operation(struct derivation *derivation, const struct cmon_seen *seen)
{
	struct cmon_op *op = &derivation->history->ops[seen - derivation->seen];
	uint64_t last = 0;

	/* A view holds its own invocation. */
	if (op->process >= seen->view[0] || seen->view[1 + op->process] <= seen->inv_place)
		derivation->history->defects |= CMON_DEFECT_BACKWARDS;

	place_view(derivation, seen->view);
	for (uint32_t n = 0; n < MIN(seen->view[0], derivation->nr_lanes); n++) {
		uint64_t call = last_call_below(derivation, &derivation->lanes[n],
						seen->view[1 + n]);

		last = MAX(last, call);
	}
	op->ret = last + 1;
}

/* Fills in the lanes, and lists each one's responses in its own order. Returns how many. */
static size_t list_responses(struct derivation *derivation, struct response *responses)
{
	const struct cmon_history *history = derivation->history;
	struct response *next = responses;
	size_t i = 0;

	for (uint32_t n = 0; n < derivation->nr_lanes; n++) {
		struct lane *lane = &derivation->lanes[n];

		*lane = (struct lane){ .first = i, .next = i, .response = next };
		for (; i < history->count && history->ops[i].process == n; i++) {
			const struct cmon_seen *seen = &derivation->seen[i];

			if (seen->view)
				*next++ = (struct response){ seen->res_place, seen };
		}
		lane->end = i;
		lane->last_response = next;
		qsort(lane->response, next - lane->response, sizeof(*next), compare_ranks);
	}
	return next - responses;
}

static void derive(struct derivation *derivation, struct response *in_lanes,
		   struct response *by_size)
{
	struct cmon_history *history = derivation->history;
	size_t count = list_responses(derivation, in_lanes);

	for (size_t i = 0; i < count; i++) {
		by_size[i] = (struct response){ .seen = in_lanes[i].seen };
		for (size_t n = 1; n <= by_size[i].seen->view[0]; n++)
			by_size[i].rank += by_size[i].seen->view[n];
	}
	qsort(by_size, count, sizeof(*by_size), compare_ranks);

	for (size_t i = 0; i < count; i++)
		close_operation(derivation, by_size[i].seen);
	for (uint32_t n = 0; n < derivation->nr_lanes; n++)
		place_lane(derivation, &derivation->lanes[n], UINT64_MAX);

	/* Whatever the views say, every interval stays well formed. */
	for (size_t i = 0; i < history->count; i++)
		history->ops[i].ret = MAX(history->ops[i].ret, history->ops[i].call);
}

int cmon_derive_intervals(struct cmon_history *history)
{
	struct derivation derivation = { .history = history, .seen = history->views->of };
	struct response *responses;
	int error = -ENOMEM;

	if (!history->count)
		return 0;
	derivation.nr_lanes = history->ops[history->count - 1].process + 1;
	derivation.lanes = calloc(derivation.nr_lanes, sizeof(*derivation.lanes));
	responses = reallocarray(NULL, history->count, 2 * sizeof(*responses));
	if (derivation.lanes && responses) {
		derive(&derivation, responses, responses + history->count);
		error = 0;
	}
	free(responses);
	free(derivation.lanes);
	return error;
}

/* By id, since @op may be a copy. */
static struct cmon_found found_of(const struct cmon_history *history, const struct cmon_op *op)
{
	const struct cmon_op *own = cmon_ops_find(history->ops, history->count, op->id);
	const struct cmon_seen *seen = &history->views->of[own - history->ops];

	return (struct cmon_found){
		.inv_stamp = seen->inv_place,
		.res_stamp = seen->res_place,
		.view = seen->view,
		.view_lanes = CMON_MAX_LANES,
		.lane = op->process,
	};
}

bool cmon_history_precedes(const struct cmon_history *history, const struct cmon_op *a,
			   const struct cmon_op *b)
{
	struct cmon_found first, second;

	if (!history->views)
		return a->ret < b->call;
	first = found_of(history, a);
	second = found_of(history, b);
	return first.view && second.view && cmon_collect_precedes(&first, &second);
}
