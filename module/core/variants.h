/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The table of variants, and the paper's four operations over it. */
#ifndef CMON_CORE_VARIANTS_H
#define CMON_CORE_VARIANTS_H

#include "admit.h"
#include "clock.h"
#include "collect.h"
#include "counter.h"
#include "fainc.h"
#include "striped.h"

enum cmon_cells {
	CMON_CELLS_NONE,
	CMON_CELLS_ONE,
	CMON_CELLS_PER_CPU,
	CMON_CELLS_PER_LANE, /* and responses carry views of them */
};

/* clang-format off */
#define CMON_VARIANTS(row)				\
	row(fainc,   CMON_FAINC,   CMON_CELLS_ONE)	\
	row(striped, CMON_STRIPED, CMON_CELLS_PER_CPU)	\
	row(collect, CMON_COLLECT, CMON_CELLS_PER_LANE)	\
	row(clock,   CMON_CLOCK,   CMON_CELLS_NONE)

#define CMON_ROW_NAME(name, variant, cells) \
	[variant] = #name,
#define CMON_ROW_CELLS(name, variant, cells) \
	[variant] = (cells),
/* clang-format on */

static const enum cmon_cells cmon_variant_cells[] = { CMON_VARIANTS(CMON_ROW_CELLS) };

#define CMON_NR_VARIANTS (sizeof(cmon_variant_cells) / sizeof(*cmon_variant_cells))

/* Branches, which a constant @variant removes; an indirect call would cost a retpoline. */
static __always_inline __u64 cmon_stamp(const struct cmon_writer *writer, enum cmon_variant variant)
{
	if (variant == CMON_FAINC)
		return cmon_fainc_stamp(writer);
	if (variant == CMON_STRIPED)
		return cmon_striped_stamp(writer, false);
	return cmon_clock_stamp();
}

/* Add_Inv: the new operation's id, or a negative errno. */
static __always_inline __s64 cmon_add_inv(struct cmon_writer *writer, enum cmon_variant variant,
					  const struct cmon_request *request)
{
	__u64 position = cmon_next_position(writer);
	struct cmon_inv_draft draft;

	if (!cmon_inv_is_plain(writer, position, request->method)) {
		int error = cmon_admit_inv(writer, position, request->method);

		if (error)
			return error;
	}
	if (variant == CMON_STRIPED && cmon_unlikely(writer->cpu != cmon_cpu()))
		cmon_striped_settle(writer);

	draft = cmon_draft_inv(writer, position, request);
	if (variant == CMON_COLLECT)
		cmon_collect_inv(writer, &draft);
	else
		cmon_append_inv(&draft, cmon_stamp(writer, variant));
	return (__s64)(writer->id_base | CMON_ID_POSITION(position));
}

/* Add_Res: 0 or a negative errno. */
static __always_inline int cmon_add_res(struct cmon_writer *writer, enum cmon_variant variant,
					const struct cmon_reply *reply)
{
	struct cmon_res_draft draft;
	struct cmon_ending ending;

	if (!cmon_res_is_plain(writer, reply, &ending)) {
		int error = cmon_admit_res(writer, reply, &ending);

		if (error)
			return error;
	}
	/* The last invocation's cell will do, unless that was an earlier writer's. */
	if (variant == CMON_STRIPED && cmon_unlikely(writer->cpu == CMON_NO_CPU))
		cmon_striped_settle(writer);

	draft = cmon_draft_res(writer, &ending, reply);
	if (variant == CMON_COLLECT)
		cmon_collect_res(writer, &draft);
	else
		cmon_append_res(&draft, cmon_stamp(writer, variant));
	return 0;
}

enum cmon_question {
	CMON_ASK_PRECEDES,
	CMON_ASK_CONCURRENT,
};

/* Precedes or Concurrent, of the ids @a and @b in their lanes: 1, 0 or a negative errno. */
static inline int cmon_query(enum cmon_variant variant, enum cmon_question question,
			     const struct cmon_log *log_a, __u64 a, const struct cmon_log *log_b,
			     __u64 b)
{
	bool (*precedes)(const struct cmon_found *a, const struct cmon_found *b) =
		variant == CMON_COLLECT ? cmon_collect_precedes : cmon_counter_precedes;
	struct cmon_found first, second;
	bool answer;
	int error;

	error = cmon_find(log_a, CMON_ID_POSITION(a), &first);
	if (!error)
		error = cmon_find(log_b, CMON_ID_POSITION(b), &second);
	if (error)
		return error;

	answer = precedes(&first, &second);
	if (question == CMON_ASK_CONCURRENT)
		answer = !answer && !precedes(&second, &first);

	return cmon_found_check(log_a, &first) ?: cmon_found_check(log_b, &second) ?: answer;
}

#endif
