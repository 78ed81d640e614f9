/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A reference for the checker, sharing no code with it: plain objects, random
 * histories of them, and a search that tries every order.
 */
#ifndef TESTS_UNIT_REFERENCE_H
#define TESTS_UNIT_REFERENCE_H

#include <stdbool.h>

#include <causalmon/check.h>

#define REF_NIL (-1)
#define REF_ROOM 40
#define REF_KEYS 2

enum ref_model {
	REF_QUEUE,
	REF_STACK,
	REF_PRIORITY_QUEUE,
	REF_REGISTER,
	REF_TXN, /* reads register arg0 % 2, then writes arg1, if not 0, to register arg0 / 2 */
	REF_MUTEX,
	REF_COUNTER,
	REF_SET,
	REF_WHOLE_SET, /* a read gives the elements as bits; an add with arg1 is blind */
	REF_KV,	       /* strings are decimal digits */
	NR_REF_MODELS,
};

struct ref_object {
	int size;
	int32_t values[REF_ROOM];
	int64_t cells[2];
};

struct ref_state {
	struct ref_object objects[REF_KEYS];
};

/* What kind of history to make. */
struct ref_shape {
	enum ref_model model;
	int count;
	int keys;
	int values;   /* how many there are to choose from; 0 for a new one each time */
	int capacity; /* 0 for none */
	int overlap;  /* about how many operations are open at once */
	int grain;    /* times are divided by this, which makes ties */
	int pending;  /* per thousand */
	int faults;   /* how many operations to spoil */
	bool peeks;
	bool any_initial; /* as recorded: a register starts with some value */
	bool wide;	  /* spread times and values over 64 bits */
};

struct ref_case {
	struct ref_shape shape;
	struct cmon_op *ops; /* with plain integers */
	bool *optional;	     /* by operation: it may be left out; NULL for none */
	int count;
};

extern const char *const ref_model_names[NR_REF_MODELS];

static inline bool ref_is_container(enum ref_model model)
{
	return model <= REF_PRIORITY_QUEUE;
}

static inline bool ref_is_answered(const struct cmon_op *op)
{
	return op->outcome == CMON_DONE || op->outcome == CMON_DECLINED;
}

/* reference.c */
void ref_start(struct ref_state *state, enum ref_model model, int64_t initial);

/* Runs @op, and fills in its outcome and result. */
void ref_run(const struct ref_shape *shape, struct ref_state *state, struct cmon_op *op);

bool ref_linearizable(const struct ref_case *history);
bool ref_order_fits(const struct ref_case *history, const uint32_t *order, size_t count);

/* reference_cases.c */
int ref_random(uint64_t *seed, int below);
struct ref_shape ref_random_shape(uint64_t *seed, enum ref_model model, int count);

/* Without faults it is linearizable. The caller frees the operations. */
struct ref_case ref_generate(uint64_t *seed, struct ref_shape shape);

/* The same operations in the same order, as the checker takes them. */
struct cmon_history *ref_history(const struct ref_case *from);

void ref_print(const struct ref_case *history);

#endif
