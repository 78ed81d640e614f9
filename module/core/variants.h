/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The table of variants, and the paper's four operations over it. */
#ifndef CMON_CORE_VARIANTS_H
#define CMON_CORE_VARIANTS_H

#include "clock.h"
#include "collect.h"
#include "fainc.h"
#include "striped.h"

enum cmon_cells {
	CMON_CELLS_NONE,
	CMON_CELLS_ONE,
	CMON_CELLS_PER_CPU,
	CMON_CELLS_PER_LANE, /* and responses carry views of them */
};

/* clang-format off */
#define CMON_VARIANTS(row)						\
	row(fainc,   CMON_FAINC,   CMON_CELLS_ONE,      counter)	\
	row(striped, CMON_STRIPED, CMON_CELLS_PER_CPU,  counter)	\
	row(collect, CMON_COLLECT, CMON_CELLS_PER_LANE, collect)	\
	row(clock,   CMON_CLOCK,   CMON_CELLS_NONE,     counter)
/* clang-format on */

#define CMON_ROW_NAME(name, variant, cells, order) [variant] = #name,
#define CMON_ROW_CELLS(name, variant, cells, order) [variant] = (cells),
#define CMON_ROW_PRECEDES(name, variant, cells, order) [variant] = cmon_##order##_precedes,

static const enum cmon_cells cmon_variant_cells[] = { CMON_VARIANTS(CMON_ROW_CELLS) };

#define CMON_NR_VARIANTS (sizeof(cmon_variant_cells) / sizeof(*cmon_variant_cells))

/* Branches, which a constant @variant removes; an indirect call would cost a retpoline. */
#define CMON_ROW_INV(name, id, cells, order) \
	variant == (id) ? cmon_##name##_inv(writer, position, call):
#define CMON_ROW_RES(name, id, cells, order) \
	variant == (id) ? cmon_##name##_res(writer, reply, inv):

static __always_inline void cmon_record_inv(struct cmon_writer *writer, enum cmon_variant variant,
					    __u64 position, const struct cmon_call *call)
{
	CMON_VARIANTS(CMON_ROW_INV)(void) 0;
}

static __always_inline void cmon_record_res(struct cmon_writer *writer, enum cmon_variant variant,
					    const struct cmon_reply *reply,
					    struct cmon_inv_record *inv)
{
	CMON_VARIANTS(CMON_ROW_RES)(void) 0;
}

/* Add_Inv: the new operation's id, or a negative errno. */
static __always_inline __s64 cmon_add_inv(struct cmon_writer *writer, enum cmon_variant variant,
					  const struct cmon_call *call)
{
	__u64 position = cmon_next_position(writer);

	if (unlikely(!cmon_inv_is_plain(writer, position, call->method))) {
		int error = cmon_admit_inv(writer, position, call->method);

		if (error)
			return error;
	}
	cmon_record_inv(writer, variant, position, call);
	return (__s64)(writer->id_base | CMON_ID_POSITION(position));
}

/* Add_Res: 0 or a negative errno. */
static __always_inline int cmon_add_res(struct cmon_writer *writer, enum cmon_variant variant,
					const struct cmon_reply *reply)
{
	struct cmon_inv_record *inv = cmon_res_plain(writer, reply);

	if (unlikely(!inv)) {
		int error = cmon_admit_res(writer, reply);

		if (error)
			return error;
	}
	cmon_record_res(writer, variant, reply, inv);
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
	static bool (*const precedes[])(const struct cmon_found *, const struct cmon_found *) = {
		CMON_VARIANTS(CMON_ROW_PRECEDES)
	};
	struct cmon_found first, second;
	bool answer;
	int error;

	error = cmon_find(log_a, CMON_ID_POSITION(a), &first);
	if (!error)
		error = cmon_find(log_b, CMON_ID_POSITION(b), &second);
	if (error)
		return error;

	answer = precedes[variant](&first, &second);
	if (question == CMON_ASK_CONCURRENT)
		answer = !answer && !precedes[variant](&second, &first);

	return cmon_found_check(log_a, &first) ?: cmon_found_check(log_b, &second) ?: answer;
}

#endif
