/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The three kinds of descriptor, and how their ioctls take arguments. */
#ifndef CMON_FILE_H
#define CMON_FILE_H

#include <linux/fs.h>
#include <linux/uaccess.h>

#include "monitor.h"

/* A struct that grows changes its command's size, so commands are told apart without it. */
#define CMON_COMMAND(command) ((command) & ~IOCSIZE_MASK)

/* Every struct is still its first version, so none may be shorter than ours. */
static __always_inline int cmon_copy_in(void *to, size_t size, unsigned int command,
					const void __user *from)
{
	if (unlikely(_IOC_SIZE(command) < size))
		return -EINVAL;
	if (likely(_IOC_SIZE(command) == size))
		return copy_from_user(to, from, size) ? -EFAULT : 0;
	return copy_struct_from_user(to, size, from, _IOC_SIZE(command));
}

static __always_inline int cmon_copy_out(void __user *to, unsigned int command, const void *from,
					 size_t size)
{
	if (_IOC_SIZE(command) < size)
		return -EINVAL;
	if (copy_to_user(to, from, size) || clear_user(to + size, _IOC_SIZE(command) - size))
		return -EFAULT;
	return 0;
}

/* Returns a descriptor that takes over the reference to @mon, or drops that and fails. */
int cmon_monitor_install(struct causalmon *mon, int access_mode);

/* The ioctls of a monitor's descriptor that have files of their own. */
long cmon_ioctl_join(struct causalmon *mon, unsigned int command, void __user *argument);
long cmon_ioctl_read(struct causalmon *mon, unsigned int command, void __user *argument);
long cmon_ioctl_drain(struct causalmon *mon, unsigned int command, void __user *argument);
long cmon_ioctl_wait(struct causalmon *mon, unsigned int command, void __user *argument);

/* 0 when the lane has room, -ENOSPC when no reader is going to make any, or -ERESTARTSYS. */
int cmon_wait_for_room(struct causalmon_lane *lane);

#endif
