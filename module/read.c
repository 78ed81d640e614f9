// SPDX-License-Identifier: GPL-2.0 OR MIT
/* CMON_IOC_READ: copying records out for a client that maps nothing. */
#include <linux/sched/signal.h>
#include <linux/sizes.h>

#include "file.h"
#include "lane.h"

struct ring {
	const void *records;
	size_t record_size;
	const __u64 *length;
};

static int ring_of(const struct cmon_log *log, u32 which, struct ring *ring)
{
	const struct cmon_lane_header *header = log->header;

	if (which == CMON_RING_INVOCATIONS)
		*ring = (struct ring){ log->invocations, sizeof(*log->invocations),
				       &header->invocations };
	else if (which == CMON_RING_RESPONSES)
		*ring = (struct ring){ log->responses, sizeof(*log->responses),
				       &header->responses };
	else if (which == CMON_RING_VIEWS && log->view_words)
		*ring = (struct ring){ log->views, log->view_words * sizeof(*log->views),
				       &header->responses };
	else
		return -EINVAL;
	return 0;
}

static int copy_records(const struct cmon_log *log, const struct ring *ring, u64 first, u64 count,
			void __user *to)
{
	while (count) {
		u64 index = first & log->mask;
		u64 now = min3(count, log->mask + 1 - index, (u64)(SZ_1M / ring->record_size));

		if (copy_to_user(to, ring->records + index * ring->record_size,
				 now * ring->record_size))
			return -EFAULT;
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
		to += now * ring->record_size;
		first += now;
		count -= now;
	}
	return 0;
}

long cmon_ioctl_read(struct causalmon *mon, unsigned int command, void __user *argument)
{
	const struct causalmon_lane *lane;
	struct cmon_ioc_read read;
	struct ring ring;
	u64 count = 0;
	int error;

	error = cmon_copy_in(&read, sizeof(read), command, argument);
	if (error)
		return error;
	if (read.flags)
		return -EINVAL;
	lane = cmon_monitor_lane(mon, read.lane);
	if (!lane)
		return -ENOENT;
	error = ring_of(&lane->log, read.ring, &ring);
	if (error)
		return error;

	/* Pairs with cmon_append_inv() and cmon_append_res(). */
	read.length = cmon_load_acquire(ring.length);
	read.refused = cmon_load(&lane->log.header->refused);
	if (read.first < read.length)
		count = min3((u64)read.count, read.length - read.first, lane->log.mask + 1);

	error = copy_records(&lane->log, &ring, read.first, count, u64_to_user_ptr(read.buffer));
	if (error)
		return error;
	if (count && read.first < cmon_log_oldest(&lane->log, ring.length))
		return -ESTALE;
	return cmon_copy_out(argument, command, &read, sizeof(read)) ?: (long)count;
}
