/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A bounded queue under a mutex, with one optimisation too many. */
#include <pthread.h>
#include <stdbool.h>

#define QUEUE_SIZE 64

struct queue {
	pthread_mutex_t lock;
	unsigned long head, tail;
	long items[QUEUE_SIZE];
};

static inline bool queue_put(struct queue *q, long item)
{
	bool room;

	pthread_mutex_lock(&q->lock);
	room = q->tail - q->head < QUEUE_SIZE;
	if (room)
		q->items[q->tail++ % QUEUE_SIZE] = item;
	pthread_mutex_unlock(&q->lock);
	return room;
}

static inline bool queue_get(struct queue *q, long *item)
{
	bool any;

	if (pthread_mutex_trylock(&q->lock)) /* a consumer should never wait */
		return false;
	any = q->head != q->tail;
	if (any)
		*item = q->items[q->head++ % QUEUE_SIZE];
	pthread_mutex_unlock(&q->lock);
	return any;
}
