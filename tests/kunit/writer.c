// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A kernel client that records when a test asks it to; see tests/guest/kernel_writer.h. */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include <causalmon_kernel.h>

struct request {
	u64 monitor_fd;
	u64 counter;
	u64 id; /* output */
};

static struct dentry *entry;

static s64 record_look(struct causalmon_lane *lane, const u32 __user *counter)
{
	s64 id = causalmon_invoke(lane, CMON_READ, 0, 0, 0);
	u32 value;
	int outcome = get_user(value, counter) ? CMON_ABORTED : CMON_DONE;

	return causalmon_respond(lane, id, outcome, 2ULL * value) ?: id;
}

static long writer_ioctl(struct file *file, unsigned int command, unsigned long address)
{
	struct request __user *argument = (void __user *)address;
	struct causalmon_lane *lane;
	struct request request;
	struct causalmon *mon;
	s64 id;

	if (copy_from_user(&request, argument, sizeof(request)))
		return -EFAULT;
	mon = causalmon_get_from_fd(request.monitor_fd);
	if (IS_ERR(mon))
		return PTR_ERR(mon);
	lane = causalmon_join(mon);
	causalmon_put(mon);
	if (IS_ERR(lane))
		return PTR_ERR(lane);
	id = record_look(lane, u64_to_user_ptr(request.counter));
	causalmon_leave(lane);
	return id < 0 ? id : put_user(id, &argument->id);
}

static const struct file_operations writer_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = writer_ioctl,
};

static int __init writer_init(void)
{
	entry = debugfs_create_file("causalmon_writer", 0600, NULL, NULL, &writer_fops);
	return PTR_ERR_OR_ZERO(entry);
}
module_init(writer_init);

static void __exit writer_exit(void)
{
	debugfs_remove(entry);
}
module_exit(writer_exit);

MODULE_DESCRIPTION("A kernel-side writer for causalmon's tests");
MODULE_LICENSE("Dual MIT/GPL");
