/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The three kinds of descriptor, and how their ioctls take arguments. */
#ifndef CMON_FILE_H
#define CMON_FILE_H

#include <linux/fs.h>
#include <linux/uaccess.h>

#include "monitor.h"

/* A struct that grows changes its command's size, so commands are told apart without it. */
#define CMON_COMMAND(command) ((command) & ~IOCSIZE_MASK)

/*
 * Every struct is still its first version, so none may be shorter than ours. A
 * longer one must be zero in what we do not know, as for copy_struct_from_user().
 */
static __always_inline int cmon_check_size(size_t size, unsigned int command,
					   const void __user *argument)
{
	int zeroed;

	if (likely(_IOC_SIZE(command) == size))
		return 0;
	if (_IOC_SIZE(command) < size)
		return -EINVAL;
	zeroed = check_zeroed_user(argument + size, _IOC_SIZE(command) - size);
	return zeroed > 0 ? 0 : zeroed ?: -E2BIG;
}

static __always_inline int cmon_copy_in(void *to, size_t size, unsigned int command,
					const void __user *from)
{
	int error = cmon_check_size(size, command, from);

	if (error)
		return error;
	return copy_from_user(to, from, size) ? -EFAULT : 0;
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

/* A descriptor is reserved before its object is made, so that running out changes nothing. */
struct cmon_new_file {
	struct file *file;
	int fd;
};

/* @fops->release must allow for a file that never got an object. */
int cmon_file_reserve(struct cmon_new_file *new, const char *name,
		      const struct file_operations *fops, int access_mode);
int cmon_monitor_file_reserve(struct cmon_new_file *new, int access_mode);

/* Returns the descriptor, which takes over @object; or undoes the reservation for an ERR_PTR(). */
int cmon_file_finish(struct cmon_new_file *new, void *object);

/* The ioctls of a monitor's descriptor that have files of their own. */
long cmon_ioctl_join(struct causalmon *mon, unsigned int command, void __user *argument);
long cmon_ioctl_read(struct causalmon *mon, unsigned int command, void __user *argument);
long cmon_ioctl_drain(struct causalmon *mon, unsigned int command, void __user *argument);
long cmon_ioctl_wait(struct causalmon *mon, unsigned int command, void __user *argument);

/* 0 when the lane has room, -ENOSPC when no reader is going to make any, or -ERESTARTSYS. */
int cmon_wait_for_room(struct causalmon_lane *lane);

#endif
