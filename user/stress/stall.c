// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The timer and the signal handler that stall a thread. */
#include <errno.h>
#include <sched.h>
#include <signal.h>

#include "stress/random.h"
#include "stress/stall.h"

/* Libraries that take a real-time signal count up from SIGRTMIN; valgrind takes SIGRTMAX. */
#define STALL_SIGNAL (SIGRTMAX - 2)
#define MAX_BACKOFF 10
#define NS_PER_SECOND 1000000000

static void set_timer(struct stall *stall, uint64_t ns)
{
	struct itimerspec once = { .it_value = { .tv_sec = (time_t)(ns / NS_PER_SECOND),
						 .tv_nsec = (long)(ns % NS_PER_SECOND) } };

	timer_settime(stall->timer, 0, &once, NULL);
}

/*
 * Where a signal takes longer to deliver than the timer to run, as under
 * emulation, the thread would never advance. So the delay doubles until it does.
 */
static void arm(struct stall *stall)
{
	uint32_t steps = word_get(&stall->thread->steps);
	uint64_t ns = random_below(&stall->random, stall->longest_ns) + 1000;

	if (steps != stall->last_steps)
		stall->backoff = 0;
	else if (stall->backoff < MAX_BACKOFF)
		stall->backoff++;
	stall->last_steps = steps;
	set_timer(stall, ns << stall->backoff);
}

static void on_timer(int signal, siginfo_t *info, void *context)
{
	struct stall *stall = info->si_value.sival_ptr;
	int saved = errno;

	if (info->si_code != SI_TIMER || !word_get(&stall->longest_ns))
		return;
	/* With a CPU for each thread, the time that the signal takes is stall enough. */
	if (stall->crowded && word_get(&stall->thread->activity) == ACTIVITY_OPERATION)
		sched_yield();
	arm(stall);
	errno = saved;
}

int stall_init(struct stall *stall, const struct board_thread *thread)
{
	struct sigaction action = { .sa_sigaction = on_timer, .sa_flags = SA_SIGINFO | SA_RESTART };
	struct sigevent event = {
		.sigev_notify = SIGEV_THREAD_ID,
		.sigev_signo = STALL_SIGNAL,
		.sigev_value.sival_ptr = stall,
		._sigev_un._tid = gettid(),
	};

	*stall = (struct stall){ .thread = thread };
	if (sigaction(STALL_SIGNAL, &action, NULL) ||
	    timer_create(CLOCK_MONOTONIC, &event, &stall->timer))
		return -errno;
	return 0;
}

void stall_start(struct stall *stall, const struct plan *plan, uint64_t seed)
{
	if (!plan->stall_ns || plan->threads == 1)
		return;
	stall->random = seed;
	stall->crowded = plan->crowded;
	word_set(&stall->longest_ns, plan->stall_ns);
	arm(stall);
}

void stall_stop(struct stall *stall)
{
	if (!stall->longest_ns)
		return;
	word_set(&stall->longest_ns, 0);
	set_timer(stall, 0);
}
