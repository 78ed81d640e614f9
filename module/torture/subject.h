/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A kernel data structure under torture. */
#ifndef CMON_TORTURE_SUBJECT_H
#define CMON_TORTURE_SUBJECT_H

#include <linux/causalmon.h>

struct torture_op {
	unsigned int thread;
	unsigned long value; /* to add or look for, never 0; a removal puts its result here */
};

struct torture_method {
	enum cmon_method method;
	enum cmon_outcome (*run)(void *object, struct torture_op *op);
};

struct torture_subject {
	const char *name;
	/* Returns the object, or NULL. */
	void *(*create)(void);
	void (*destroy)(void *object);

	/* Otherwise every method runs in hard interrupts too. */
	bool threads_only;
	struct torture_method add;
	struct torture_method remove;

	/* A set has these. Its operations name one of @elements, and have no result. */
	struct torture_method contains;
	unsigned int elements;
};

extern const struct torture_subject torture_ptr_ring;
extern const struct torture_subject torture_sharded_ring;
extern const struct torture_subject torture_llist;
extern const struct torture_subject torture_rhashtable;

#endif
