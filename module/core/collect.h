/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The paper's Collect Monitor (Algorithm 2). A lane's cell holds its length in
 * events. Lanes only grow, so one length for each is the whole set of events
 * that a response saw: its view. An event's stamp is its place in its lane.
 */
#ifndef CMON_CORE_COLLECT_H
#define CMON_CORE_COLLECT_H

#include "found.h"
#include "writer.h"

static __always_inline void cmon_collect_publish(struct cmon_writer *writer, __u64 place)
{
	/* Pairs with the scan: a view holds no event that a later cut could miss. */
	cmon_store_release(cmon_cell(writer, writer->log.lane), place + 1);
}

static __always_inline void cmon_collect_inv(struct cmon_writer *writer, __u64 position,
					     const struct cmon_call *call)
{
	__u64 place = position + cmon_next_response(writer);

	/* Whoever sees the new record sees the release that made room; see cmon_log_oldest(). */
	cmon_wmb();
	cmon_append_inv(writer, position, place, call);
	cmon_collect_publish(writer, place);
	/* A: the invocation is visible before the operation begins. Pairs with B. */
	cmon_mb();
}

static __always_inline void cmon_collect_res(struct cmon_writer *writer,
					     const struct cmon_reply *reply,
					     struct cmon_inv_record *inv)
{
	__u64 index = cmon_next_response(writer);
	__u64 place = index + cmon_next_position(writer);
	__u64 *view = cmon_log_view(&writer->log, index);
	__u64 lanes;

	/*
	 * B: the operation is visible before the scan. With A, a scan that
	 * misses an invocation has ended its own operation before that began.
	 */
	cmon_mb();
	lanes = cmon_load_acquire(&writer->control->lanes);
	if (unlikely(lanes > writer->nr_cells))
		lanes = writer->nr_cells;
	cmon_store(&view[0], lanes);
	for (__u32 lane = 0; lane < lanes; lane++)
		cmon_store(&view[1 + lane], cmon_load_acquire(cmon_cell(writer, lane)));

	cmon_append_res(writer, index, place, reply, inv);
	cmon_collect_publish(writer, place);
	/*
	 * C: the response is visible before this call returns. Pairs with B in a
	 * later operation, whose scan must see it for quiescent consistency.
	 */
	cmon_mb();
}

static inline __u32 cmon_view_lanes(const struct cmon_found *op)
{
	__u64 lanes = cmon_load(&op->view[0]);

	return lanes < op->view_lanes ? lanes : op->view_lanes;
}

/* A lane that had not been joined yet was empty. */
static inline __u64 cmon_view_length(const struct cmon_found *op, __u32 lane)
{
	return lane < cmon_view_lanes(op) ? cmon_load(&op->view[1 + lane]) : 0;
}

static inline bool cmon_view_within(const struct cmon_found *a, const struct cmon_found *b)
{
	for (__u32 lane = cmon_view_lanes(a); lane--;)
		if (cmon_view_length(a, lane) > cmon_view_length(b, lane))
			return false;
	return true;
}

static inline bool cmon_collect_precedes(const struct cmon_found *a, const struct cmon_found *b)
{
	bool b_saw_a_end = a->res_stamp < cmon_view_length(b, a->lane);
	bool a_saw_b_begin = b->inv_stamp < cmon_view_length(a, b->lane);

	/* The second conjunct gives soundness, and the third transitivity. */
	return b_saw_a_end && !a_saw_b_begin && cmon_view_within(a, b);
}

#endif
