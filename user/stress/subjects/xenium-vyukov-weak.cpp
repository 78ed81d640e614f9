// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * xenium's Vyukov queue, sized never to fill. Its documentation says that a weak
 * pop fails while the oldest push is unfinished, even if a later one is complete.
 */
#include <cassert>
#include <memory>

#include <causalmon/subject.h>
#include <xenium/vyukov_bounded_queue.hpp>

using ring = xenium::vyukov_bounded_queue<uint64_t>;

static void *create(const cmon_setup *setup)
{
	return new ring(xenium::utils::next_power_of_two(setup->values + 2UL));
}

static void destroy(void *object)
{
	delete static_cast<ring *>(object);
}

static cmon_outcome push_weak(void *object, cmon_call *call)
{
	return static_cast<ring *>(object)->try_push_weak(call->arg[0]) ? CMON_DONE : CMON_FULL;
}

static cmon_outcome pop_weak(void *object, cmon_call *call)
{
	return static_cast<ring *>(object)->try_pop_weak(call->result) ? CMON_DONE : CMON_EMPTY;
}

CMON_SUBJECT(.model = "queue", .summary = "xenium's Vyukov queue, through its weak calls",
	     .create = create, .destroy = destroy,
	     .operations = { { CMON_ENQUEUE, push_weak }, { CMON_DEQUEUE, pop_weak } },
	     .flags = CMON_KNOWN_FAULTY);
