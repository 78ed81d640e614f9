// SPDX-License-Identifier: GPL-2.0 OR MIT
/* llist as a stack: pushes are lock-free, and pops exclude one another, as llist.h demands. */
#include <linux/llist.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "subject.h"

struct stack {
	struct llist_head head;
	spinlock_t pop_lock; /* serialises llist_del_first() */
};

struct item {
	struct llist_node node;
	unsigned long value;
};

static void *stack_create(void)
{
	struct stack *stack = kmalloc(sizeof(*stack), GFP_KERNEL);

	if (stack) {
		init_llist_head(&stack->head);
		spin_lock_init(&stack->pop_lock);
	}
	return stack;
}

static enum cmon_outcome stack_push(void *object, struct torture_op *op)
{
	struct item *item = kmalloc(sizeof(*item), GFP_NOWAIT | __GFP_NOWARN);
	struct stack *stack = object;

	if (!item)
		return CMON_ABORTED;
	item->value = op->value;
	llist_add(&item->node, &stack->head);
	return CMON_DONE;
}

static enum cmon_outcome stack_pop(void *object, struct torture_op *op)
{
	struct stack *stack = object;
	struct llist_node *node;
	unsigned long flags;
	struct item *item;

	spin_lock_irqsave(&stack->pop_lock, flags);
	node = llist_del_first(&stack->head);
	spin_unlock_irqrestore(&stack->pop_lock, flags);
	if (!node)
		return CMON_EMPTY;
	item = llist_entry(node, struct item, node);
	op->value = item->value;
	kfree(item);
	return CMON_DONE;
}

static void stack_destroy(void *stack)
{
	struct torture_op op;

	while (stack_pop(stack, &op) == CMON_DONE)
		;
	kfree(stack);
}

const struct torture_subject torture_llist = {
	.name = "llist",
	.create = stack_create,
	.destroy = stack_destroy,
	.add = { CMON_PUSH, stack_push },
	.remove = { CMON_POP, stack_pop },
};
