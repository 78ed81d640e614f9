// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The reader's descriptor, and writers waiting for it. The descriptor is the
 * reader's sign of life: however the reader ends, its release frees the writers.
 */
#include <linux/module.h>
#include <linux/poll.h>

#include "file.h"
#include "lane.h"

static bool reader_makes_room(const struct causalmon *mon)
{
	return cmon_load(&mon->control->drain_mode) == CMON_DRAIN_WAIT;
}

int cmon_wait_for_room(struct causalmon_lane *lane)
{
	struct causalmon *mon = lane->mon;
	int error;

	WRITE_ONCE(lane->starving, true);
	wake_up_interruptible(&mon->reader);
	error = wait_event_interruptible(mon->writers,
					 cmon_log_room(&lane->log) || !reader_makes_room(mon));
	WRITE_ONCE(lane->starving, false);
	if (error)
		return error;
	return reader_makes_room(mon) || cmon_log_room(&lane->log) ? 0 : -ENOSPC;
}

long cmon_ioctl_wait(struct causalmon *mon, unsigned int command, void __user *argument)
{
	struct causalmon_lane *lane;
	struct cmon_ioc_wait wait;
	int error = cmon_copy_in(&wait, sizeof(wait), command, argument);

	if (error)
		return error;
	if (wait.flags)
		return -EINVAL;
	lane = cmon_monitor_lane(mon, wait.lane);
	return lane ? cmon_wait_for_room(lane) : -ENOENT;
}

static int release_room(struct causalmon_lane *lane, const struct cmon_ioc_release *release)
{
	struct cmon_lane_slot *slot = &lane->mon->control->slots[lane->log.lane];
	const struct cmon_lane_header *header = lane->log.header;

	lockdep_assert_held(&lane->mon->drain_lock);
	if (release->responses > release->invocations ||
	    release->responses < cmon_load(&slot->released) ||
	    release->responses > cmon_load(&header->responses) ||
	    release->invocations < cmon_load(&slot->taken) ||
	    release->invocations > cmon_load(&header->invocations))
		return -ERANGE;

	cmon_slot_release(slot, release->invocations, release->responses);
	/* Now, or the reader's poll() would spin until the writer has run. */
	if (cmon_log_room(&lane->log))
		WRITE_ONCE(lane->starving, false);
	wake_up_interruptible_all(&lane->mon->writers);
	return 0;
}

static long drain_ioctl(struct file *file, unsigned int command, unsigned long address)
{
	struct causalmon *mon = file->private_data;
	struct cmon_ioc_release release;
	struct causalmon_lane *lane;
	int error;

	if (CMON_COMMAND(command) != CMON_COMMAND(CMON_IOC_RELEASE))
		return -ENOTTY;
	error = cmon_copy_in(&release, sizeof(release), command, (void __user *)address);
	if (error)
		return error;
	if (release.flags)
		return -EINVAL;
	lane = cmon_monitor_lane(mon, release.lane);
	if (!lane)
		return -ENOENT;

	mutex_lock(&mon->drain_lock);
	error = release_room(lane, &release);
	mutex_unlock(&mon->drain_lock);
	return error;
}

static __poll_t drain_poll(struct file *file, poll_table *table)
{
	struct causalmon *mon = file->private_data;

	poll_wait(file, &mon->reader, table);
	for (u32 lane = cmon_monitor_lanes(mon); lane--;)
		if (READ_ONCE(mon->lanes[lane]->starving))
			return EPOLLIN | EPOLLRDNORM;
	return 0;
}

static int drain_file_release(struct inode *inode, struct file *file)
{
	struct causalmon *mon = file->private_data;

	if (!mon)
		return 0;
	mutex_lock(&mon->drain_lock);
	cmon_store(&mon->control->drain_mode, CMON_DRAIN_NONE);
	mutex_unlock(&mon->drain_lock);
	wake_up_interruptible_all(&mon->writers);
	causalmon_put(mon);
	return 0;
}

static const struct file_operations drain_fops = {
	.owner = THIS_MODULE,
	.release = drain_file_release,
	.unlocked_ioctl = drain_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.poll = drain_poll,
};

/* The reader's reference to @mon, or -EBUSY. */
static struct causalmon *drain_begin(struct causalmon *mon, enum cmon_drain_mode mode)
{
	bool vacant;

	mutex_lock(&mon->drain_lock);
	vacant = cmon_load(&mon->control->drain_mode) == CMON_DRAIN_NONE;
	if (vacant) {
		cmon_store(&mon->control->drain_mode, mode);
		kref_get(&mon->ref);
	}
	mutex_unlock(&mon->drain_lock);
	return vacant ? mon : ERR_PTR(-EBUSY);
}

long cmon_ioctl_drain(struct causalmon *mon, unsigned int command, void __user *argument)
{
	struct cmon_ioc_drain drain;
	struct cmon_new_file new;
	int error = cmon_copy_in(&drain, sizeof(drain), command, argument);

	if (error)
		return error;
	if (drain.flags || (drain.mode != CMON_DRAIN_REFUSE && drain.mode != CMON_DRAIN_WAIT))
		return -EINVAL;
	error = cmon_file_reserve(&new, "[causalmon-drain]", &drain_fops, O_RDWR);
	return error ?: cmon_file_finish(&new, drain_begin(mon, drain.mode));
}
