// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A queue in shared memory, and the scenes that work on it. */
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "workload.h"

void queue_init(struct queue *queue)
{
	pthread_mutexattr_t shared;

	*queue = (struct queue){};
	pthread_mutexattr_init(&shared);
	pthread_mutexattr_setpshared(&shared, PTHREAD_PROCESS_SHARED);
	pthread_mutex_init(&queue->lock, &shared);
}

static enum cmon_outcome enqueue(struct queue *queue, uint64_t value)
{
	if (queue->tail - queue->head == QUEUE_SIZE)
		return CMON_ABORTED;
	queue->values[queue->tail++ % QUEUE_SIZE] = value;
	return CMON_DONE;
}

static enum cmon_outcome dequeue(struct queue *queue, uint64_t *value)
{
	if (queue->tail == queue->head)
		return CMON_EMPTY;
	*value = queue->values[(queue->newest_first ? --queue->tail : queue->head++) % QUEUE_SIZE];
	return CMON_DONE;
}

/* In one store, which a SIGKILL cannot tear and the compiler cannot put off. */
static void count(uint64_t *counter)
{
	__atomic_store_n(counter, *counter + 1, __ATOMIC_RELEASE);
}

void queue_step(struct queue *queue, struct cmon *mon, uint64_t value, struct receipt *receipt)
{
	bool adds = __builtin_parityll(value * 0x9e3779b97f4a7c15ULL);
	int64_t id = cmon_invoke(mon, adds ? CMON_ENQUEUE : CMON_DEQUEUE, 0, adds ? value : 0, 0);
	enum cmon_outcome outcome;
	uint64_t result = 0;

	if (id >= 0)
		receipt->last_id = id;
	count(id < 0 ? &receipt->refused : &receipt->invocations);

	pthread_mutex_lock(&queue->lock);
	outcome = adds ? enqueue(queue, value) : dequeue(queue, &result);
	pthread_mutex_unlock(&queue->lock);

	if (id >= 0) {
		REQUIRE(!cmon_respond(mon, id, outcome, result));
		count(&receipt->responses);
	}
}

struct stage {
	struct queue queue;
	pthread_barrier_t barrier;
};

/* Each process opens the monitor for itself, as separate programs would. */
static void play(struct stage *stage, uint64_t ops, unsigned int role)
{
	struct cmon *mon = open_monitor();
	struct receipt receipt = {};

	for (uint64_t i = 0; i < ops; i++) {
		queue_step(&stage->queue, mon, 2 * i + role, &receipt);
		/* However they are scheduled, each takes values that the other put. */
		if (i % 256 == 0)
			pthread_barrier_wait(&stage->barrier);
	}
	REQUIRE(!receipt.refused);
	cmon_close(mon);
}

void scene_queue(char **arguments)
{
	struct stage *stage = share(sizeof(*stage), -1);
	uint64_t ops = number_from(arguments[0]);
	pthread_barrierattr_t shared;
	pid_t child;

	queue_init(&stage->queue);
	stage->queue.newest_first = arguments[1];
	pthread_barrierattr_init(&shared);
	pthread_barrierattr_setpshared(&shared, PTHREAD_PROCESS_SHARED);
	pthread_barrier_init(&stage->barrier, &shared, 2);

	child = fork();
	REQUIRE(child >= 0);
	play(stage, ops, child ? 1 : 2);
	REQUIRE(!child || !status_of(child));
}

static void *serve(void *mon)
{
	static struct queue queue = { .lock = PTHREAD_MUTEX_INITIALIZER };
	static uint64_t last_value;
	struct receipt receipt = {};

	/* Slowly enough that a lane lasts for minutes. */
	while (!receipt.refused) {
		queue_step(&queue, mon, __atomic_add_fetch(&last_value, 1, __ATOMIC_RELAXED),
			   &receipt);
		usleep(2000);
	}
	return NULL;
}

void scene_serve(char **arguments)
{
	struct cmon *mon;
	pthread_t other;

	prctl(PR_SET_NAME, arguments[0]);
	mon = open_monitor();
	REQUIRE(!pthread_create(&other, NULL, serve, mon));
	puts("serving");
	fflush(stdout);
	serve(mon);
}
