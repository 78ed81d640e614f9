// SPDX-License-Identifier: GPL-2.0 OR MIT
/* moodycamel::ConcurrentQueue. Its documentation says that it is not linearizable. */
#include <causalmon/subject.h>
#include <concurrentqueue/concurrentqueue.h>

using queue = moodycamel::ConcurrentQueue<uint64_t>;

static void *create(const cmon_setup *setup)
{
	return new queue;
}

static void destroy(void *object)
{
	delete static_cast<queue *>(object);
}

static cmon_outcome enqueue(void *object, cmon_call *call)
{
	return static_cast<queue *>(object)->enqueue(call->arg[0]) ? CMON_DONE : CMON_ABORTED;
}

static cmon_outcome dequeue(void *object, cmon_call *call)
{
	return static_cast<queue *>(object)->try_dequeue(call->result) ? CMON_DONE : CMON_EMPTY;
}

CMON_SUBJECT(.model = "queue",
	     .summary = "moodycamel::ConcurrentQueue, FIFO for each producer only",
	     .create = create, .destroy = destroy,
	     .operations = { { CMON_ENQUEUE, enqueue }, { CMON_DEQUEUE, dequeue } },
	     .flags = CMON_KNOWN_FAULTY);
