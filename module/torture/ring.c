// SPDX-License-Identifier: GPL-2.0 OR MIT
/* ptr_ring as a queue, and a faulty queue made of several. */
#include <linux/ptr_ring.h>
#include <linux/slab.h>

#include "subject.h"

/* Small, so that a run wraps around and fills it. */
#define RING_SIZE 64
#define SHARDS 2

static void *ring_create(void)
{
	struct ptr_ring *ring = kzalloc(sizeof(*ring), GFP_KERNEL);

	if (ring && ptr_ring_init(ring, RING_SIZE, GFP_KERNEL)) {
		kfree(ring);
		return NULL;
	}
	return ring;
}

static void ring_destroy(void *ring)
{
	if (ring)
		ptr_ring_cleanup(ring, NULL);
	kfree(ring);
}

/* Consumers free their slots in batches, so "full" does not say how many values there are. */
static enum cmon_outcome ring_enqueue(void *ring, struct torture_op *op)
{
	return ptr_ring_produce_any(ring, (void *)op->value) ? CMON_ABORTED : CMON_DONE;
}

static enum cmon_outcome ring_dequeue(void *ring, struct torture_op *op)
{
	op->value = (unsigned long)ptr_ring_consume_any(ring);
	return op->value ? CMON_DONE : CMON_EMPTY;
}

const struct torture_subject torture_ptr_ring = {
	.name = "ptr_ring",
	.create = ring_create,
	.destroy = ring_destroy,
	.add = { CMON_ENQUEUE, ring_enqueue },
	.remove = { CMON_DEQUEUE, ring_dequeue },
};

struct sharded {
	struct ptr_ring *rings[SHARDS];
};

static void sharded_destroy(void *object)
{
	struct sharded *sharded = object;

	for (int i = 0; i < SHARDS; i++)
		ring_destroy(sharded->rings[i]);
	kfree(sharded);
}

static void *sharded_create(void)
{
	struct sharded *sharded = kzalloc(sizeof(*sharded), GFP_KERNEL);

	for (int i = 0; sharded && i < SHARDS; i++) {
		sharded->rings[i] = ring_create();
		if (!sharded->rings[i]) {
			sharded_destroy(sharded);
			return NULL;
		}
	}
	return sharded;
}

static enum cmon_outcome sharded_enqueue(void *object, struct torture_op *op)
{
	struct sharded *sharded = object;

	return ring_enqueue(sharded->rings[op->thread % SHARDS], op);
}

/* The planted fault: a thread serves its own shard first, though another may hold an older value. */
static enum cmon_outcome sharded_dequeue(void *object, struct torture_op *op)
{
	struct sharded *sharded = object;

	for (int i = 0; i < SHARDS; i++)
		if (ring_dequeue(sharded->rings[(op->thread + i) % SHARDS], op) == CMON_DONE)
			return CMON_DONE;
	return CMON_EMPTY;
}

const struct torture_subject torture_sharded_ring = {
	.name = "sharded_ring",
	.create = sharded_create,
	.destroy = sharded_destroy,
	.add = { CMON_ENQUEUE, sharded_enqueue },
	.remove = { CMON_DEQUEUE, sharded_dequeue },
};
