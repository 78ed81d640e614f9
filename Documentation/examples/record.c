// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Two threads add to a counter. The program asks for an order, and saves the history. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include <causalmon.h>

static struct cmon *mon;
static _Atomic uint64_t counter;

static int64_t add(uint64_t amount)
{
	int64_t id = cmon_invoke(mon, CMON_FETCH_ADD, 0, amount, 0);
	uint64_t before = atomic_fetch_add(&counter, amount);

	cmon_respond(mon, id, CMON_DONE, before);
	return id;
}

static void *add_many(void *unused)
{
	for (int i = 0; i < 1000; i++)
		add(1);
	return unused;
}

int main(void)
{
	int error = cmon_open(&mon, NULL);
	pthread_t thread;
	int64_t first;

	if (error) {
		fprintf(stderr, "cannot open a monitor: %s\n", cmon_strerror(error));
		return 1;
	}
	first = add(10);
	pthread_create(&thread, NULL, add_many, NULL);
	add_many(NULL);
	pthread_join(thread, NULL);
	printf("the first precedes the last: %d\n", cmon_precedes(mon, first, add(20)));

	error = cmon_save(mon, "counter.cmon");
	if (error)
		fprintf(stderr, "cannot save counter.cmon: %s\n", strerror(-error));
	cmon_close(mon);
	return error != 0;
}
