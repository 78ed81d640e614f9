// SPDX-License-Identifier: GPL-2.0 OR MIT
/* rhashtable as a set, which starts small and shrinks again, so that a run keeps rehashing it. */
#include <linux/rhashtable.h>
#include <linux/slab.h>

#include "subject.h"

struct element {
	unsigned long value;
	struct rhash_head node;
	struct rcu_head rcu;
};

static const struct rhashtable_params params = {
	.key_len = sizeof(unsigned long),
	.key_offset = offsetof(struct element, value),
	.head_offset = offsetof(struct element, node),
	.nelem_hint = 2,
	.automatic_shrinking = true,
};

static void *set_create(void)
{
	struct rhashtable *table = kmalloc(sizeof(*table), GFP_KERNEL);

	if (table && rhashtable_init(table, &params)) {
		kfree(table);
		return NULL;
	}
	return table;
}

static void free_element(void *element, void *unused)
{
	kfree(element);
}

static void set_destroy(void *table)
{
	rhashtable_free_and_destroy(table, free_element, NULL);
	kfree(table);
}

static enum cmon_outcome set_add(void *table, struct torture_op *op)
{
	struct element *element = kmalloc(sizeof(*element), GFP_KERNEL);
	int error;

	if (!element)
		return CMON_ABORTED;
	element->value = op->value;
	error = rhashtable_lookup_insert_fast(table, &element->node, params);
	if (!error)
		return CMON_DONE;
	kfree(element);
	return error == -EEXIST ? CMON_DECLINED : CMON_ABORTED;
}

/* If another removal comes between the two steps, the value was absent just after that one. */
static enum cmon_outcome set_remove(void *table, struct torture_op *op)
{
	struct element *element;
	bool removed;

	rcu_read_lock();
	element = rhashtable_lookup(table, &op->value, params);
	removed = element && !rhashtable_remove_fast(table, &element->node, params);
	rcu_read_unlock();
	if (!removed)
		return CMON_DECLINED;
	kfree_rcu(element, rcu);
	return CMON_DONE;
}

static enum cmon_outcome set_contains(void *table, struct torture_op *op)
{
	return rhashtable_lookup_fast(table, &op->value, params) ? CMON_DONE : CMON_DECLINED;
}

const struct torture_subject torture_rhashtable = {
	.name = "rhashtable",
	.create = set_create,
	.destroy = set_destroy,
	/*
	 * Linux 6.1 rehashes with interrupts on. A look-up that meets a half-moved element retries
	 * until the move ends, which it never does if the look-up has interrupted it.
	 */
	.threads_only = true,
	.add = { CMON_ADD, set_add },
	.remove = { CMON_REMOVE, set_remove },
	.contains = { CMON_CONTAINS, set_contains },
	.elements = 32,
};
