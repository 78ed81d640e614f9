// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Presents my_queue.h to "causalmon stress". */
#include <stdlib.h>

#include <causalmon/subject.h>

#include "my_queue.h"

static void *create(const struct cmon_setup *setup)
{
	struct queue *q = calloc(1, sizeof(*q));

	if (q)
		pthread_mutex_init(&q->lock, NULL);
	return q;
}

static enum cmon_outcome enqueue(void *q, struct cmon_call *call)
{
	return queue_put(q, (long)call->arg[0]) ? CMON_DONE : CMON_FULL;
}

static enum cmon_outcome dequeue(void *q, struct cmon_call *call)
{
	long item;

	if (!queue_get(q, &item))
		return CMON_EMPTY;
	call->result = item;
	return CMON_DONE;
}

CMON_SUBJECT(.model = "queue", .create = create, .destroy = free,
	     .operations = { { CMON_ENQUEUE, enqueue }, { CMON_DEQUEUE, dequeue } },
	     .capacity = QUEUE_SIZE);
