/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The lane protocol as its one writer runs it, whatever the variant. An event
 * is admitted, which alone can fail; then drafted; then stamped and appended.
 * Drafting stores the payload and works out every address, since whatever
 * follows the stamp's barrier has to wait for it.
 */
#ifndef CMON_CORE_WRITER_H
#define CMON_CORE_WRITER_H

#include "log.h"

/* Two cache lines, since some CPUs fetch them in pairs. */
#define CMON_CELL_PADDING 128

/* How far one slow admission looks ahead for open operations. */
#define CMON_LOOKAHEAD 64

struct cmon_call {
	__u64 key;
	__u64 arg0;
	__u64 arg1;
	__u32 method;
};

struct cmon_reply {
	__u64 id;
	__u64 result;
	__u32 outcome;
};

struct cmon_writer {
	struct cmon_log log;
	__u64 limit;	 /* positions below this have room, and overwrite nothing open */
	__u64 id_base;	 /* the id of position 0 */
	__u64 *own_cell; /* the one that this writer stores to */
	__u64 *cells;	 /* cell 0 */
	__u32 cell_words;
	__u32 nr_cells;
	const struct cmon_control *control;

	/* Striped's: the bitmap of used cells, and where the writer last ran. */
	__u64 *used;
	__u64 others; /* the cells of the bitmap's first word, but for its own */
	__u32 cpu;
	__u32 cell;

	__u64 inherited; /* positions below this were invoked by earlier writers */
	bool may_wait;
};

struct cmon_inv_draft {
	struct cmon_lane_header *header;
	struct cmon_inv_record *record;
	__u64 position;
};

struct cmon_res_draft {
	struct cmon_lane_header *header;
	struct cmon_res_record *record;
	__u64 index;
	struct cmon_inv_record *inv;
	__u64 link; /* 0 if the operation was parked, and @inv is another's */
};

#define CMON_NO_CPU (1U << 30)

/* The lane must count in control->lanes already. */
static inline void cmon_writer_init(struct cmon_writer *writer, const struct cmon_log *log,
				    const struct cmon_layout *layout,
				    const struct cmon_control *control, void *cells)
{
	*writer = (struct cmon_writer){
		.log = *log,
		.id_base = CMON_ID(log->lane, 0),
		.own_cell = cells + layout->first_cell,
		.cells = cells + layout->first_cell,
		.used = cells,
		.cpu = CMON_NO_CPU,
		.cell_words = layout->cell_stride / sizeof(__u64),
		.nr_cells = layout->nr_cells,
		.control = control,
		.inherited = cmon_load(&log->header->invocations),
	};
	if (log->view_words)
		writer->own_cell += (size_t)log->lane * writer->cell_words;
	/*
	 * A scan or a cut that misses this lane must have run before its first
	 * event. Pairs with their barriers before they load control->lanes.
	 */
	cmon_mb();
}

static __always_inline __u64 *cmon_cell(const struct cmon_writer *writer, __u32 cell)
{
	return &writer->cells[(size_t)cell * writer->cell_words];
}

static __always_inline bool cmon_is_open(const struct cmon_writer *writer, __u64 position)
{
	return !(cmon_load(&cmon_log_inv(&writer->log, position)->tag) >> CMON_LINK_SHIFT);
}

/* The first entry of the parked table that lies in [@low, @high], or NULL. */
static inline __u64 *cmon_parked_find(const struct cmon_writer *writer, __u64 low, __u64 high)
{
	__u64 *parked = writer->log.header->parked;

	for (int i = 0; i < CMON_MAX_PARKED; i++) {
		__u64 entry = cmon_load(&parked[i]);

		if (entry >= low && entry <= high)
			return &parked[i];
	}
	return NULL;
}

/*
 * Remembers that an operation is open, so that the ring may pass over it. With
 * no entry free, one that an earlier writer abandoned is forgotten: it stays
 * pending in the history, and dead threads cannot clog the lane.
 */
static inline bool cmon_park(struct cmon_writer *writer, __u64 position)
{
	__u64 *entry = cmon_parked_find(writer, position + 1, position + 1);

	if (!entry)
		entry = cmon_parked_find(writer, 0, 0);
	if (!entry)
		entry = cmon_parked_find(writer, 1, writer->inherited);
	if (entry)
		cmon_store(entry, position + 1);
	return entry || position < writer->inherited;
}

static inline int cmon_refuse(struct cmon_writer *writer, int error)
{
	__u64 *refused = &writer->log.header->refused;

	cmon_store(refused, cmon_load(refused) + 1);
	/* A cut that sees the unrecorded operation's effects sees this; see cut.h. */
	cmon_wmb();
	return error;
}

/* Moves the limit past @position. -EAGAIN asks the caller to wait for room and retry. */
static inline int cmon_extend(struct cmon_writer *writer, __u64 position)
{
	const struct cmon_log *log = &writer->log;
	__u64 responses = cmon_load(&log->header->responses);
	__u64 capacity = log->mask + 1;
	__u64 room = cmon_log_room(log);
	__u64 clear = 1;

	if (!room) {
		/* No reader can free the places of open operations. */
		if (writer->may_wait && position - responses < capacity &&
		    cmon_load(&writer->control->drain_mode) == CMON_DRAIN_WAIT)
			return -EAGAIN;
		return cmon_refuse(writer, -ENOSPC);
	}

	if (position == responses) {
		clear = room;
	} else if (position < capacity) {
		clear = capacity - position;
	} else {
		if (cmon_is_open(writer, position) && !cmon_park(writer, position - capacity))
			return cmon_refuse(writer, -ETOOMANYREFS);
		while (clear < CMON_LOOKAHEAD && !cmon_is_open(writer, position + clear))
			clear++;
	}
	/* Pairs with cmon_log_oldest(): who sees a record overwritten sees its release. */
	cmon_mb();
	writer->limit = position + (clear < room ? clear : room);
	return 0;
}

static __always_inline __u64 cmon_next_position(const struct cmon_writer *writer)
{
	return cmon_load(&writer->log.header->invocations);
}

/* Whether the next invocation needs no cmon_admit_inv(). */
static __always_inline bool cmon_inv_is_plain(const struct cmon_writer *writer, __u64 position,
					      __u32 method)
{
	return position < writer->limit && method <= CMON_METHOD_MAX;
}

static inline int cmon_admit_inv(struct cmon_writer *writer, __u64 position, __u32 method)
{
	if (method > CMON_METHOD_MAX)
		return -EINVAL;
	return position < writer->limit ? 0 : cmon_extend(writer, position);
}

static __always_inline struct cmon_inv_draft cmon_draft_inv(const struct cmon_writer *writer,
							    __u64 position,
							    const struct cmon_call *call)
{
	struct cmon_inv_draft draft = {
		.header = writer->log.header,
		.record = cmon_log_inv(&writer->log, position),
		.position = position,
	};

	cmon_store(&draft.record->key, call->key);
	cmon_store(&draft.record->arg[0], call->arg0);
	cmon_store(&draft.record->arg[1], call->arg1);
	cmon_store(&draft.record->tag, call->method);
	return draft;
}

static __always_inline void cmon_append_inv(const struct cmon_inv_draft *draft, __u64 stamp)
{
	cmon_store(&draft->record->stamp, stamp);
	/* Pairs with the acquires in cmon_cut_take() and cmon_find(). */
	cmon_store_release(&draft->header->invocations, draft->position + 1);
	/* A cut that sees the operation's effects sees its invocation; see cut.h. */
	cmon_wmb();
}

static __always_inline __u64 cmon_next_response(const struct cmon_writer *writer)
{
	return cmon_load(&writer->log.header->responses);
}

/* Whether @reply ends the latest operation, the only open one, and so needs no cmon_admit_res(). */
static __always_inline bool cmon_res_is_plain(const struct cmon_writer *writer, __u64 index,
					      const struct cmon_reply *reply)
{
	return reply->id - writer->id_base == index && cmon_next_position(writer) == index + 1 &&
	       reply->outcome <= CMON_UNKNOWN && cmon_is_open(writer, index);
}

/* 0 if the operation is open in the ring, 1 if it was parked and is so no more, or an errno. */
static inline int cmon_admit_res(struct cmon_writer *writer, const struct cmon_reply *reply)
{
	__u64 position = CMON_ID_POSITION(reply->id);
	__u64 length = cmon_next_position(writer);
	__u32 lane = CMON_ID_LANE(reply->id);
	__u64 *entry;

	if (reply->outcome > CMON_UNKNOWN)
		return -EINVAL;
	if (lane != writer->log.lane)
		return lane < cmon_load(&writer->control->lanes) ? -EXDEV : -ENOENT;
	if (position >= length)
		return -ENOENT;
	if (length - 1 - position <= writer->log.mask)
		return cmon_is_open(writer, position) ? 0 : -EALREADY;
	entry = cmon_parked_find(writer, position + 1, position + 1);
	if (!entry)
		return -ESTALE;
	cmon_store(entry, 0);
	return 1;
}

/* The response number @index, to the operation at @position. */
static __always_inline struct cmon_res_draft cmon_draft_res(const struct cmon_writer *writer,
							    __u64 index, __u64 position,
							    bool parked,
							    const struct cmon_reply *reply)
{
	struct cmon_res_draft draft = {
		.header = writer->log.header,
		.record = cmon_log_res(&writer->log, index),
		.index = index,
		.inv = cmon_log_inv(&writer->log, position),
		.link = parked ? 0 : CMON_LINK_BIAS + index - position,
	};

	/* Pairs with cmon_log_oldest(): who sees a record overwritten sees the length before it. */
	cmon_wmb();
	cmon_store(&draft.record->result, reply->result);
	cmon_store(&draft.record->tag, position | (__u64)reply->outcome << CMON_OUTCOME_SHIFT);
	return draft;
}

static __always_inline void cmon_append_res(const struct cmon_res_draft *draft, __u64 stamp)
{
	__u64 *tag = &draft->inv->tag;

	cmon_store(&draft->record->stamp, stamp);
	/* Pairs with the first pass of cmon_cut_take(). */
	cmon_store_release(&draft->header->responses, draft->index + 1);
	/* Pairs with cmon_find(), which follows the link. */
	if (draft->link)
		cmon_store_release(tag, cmon_load(tag) | draft->link << CMON_LINK_SHIFT);
}

#endif
