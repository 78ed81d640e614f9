// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Handing out a descriptor in two steps, of which only the first can fail. */
#include <linux/anon_inodes.h>
#include <linux/file.h>

#include "file.h"

int cmon_file_reserve(struct cmon_new_file *new, const char *name,
		      const struct file_operations *fops, int access_mode)
{
	new->fd = get_unused_fd_flags(O_CLOEXEC);
	if (new->fd < 0)
		return new->fd;
	new->file = anon_inode_getfile(name, fops, NULL, access_mode);
	if (IS_ERR(new->file))
		put_unused_fd(new->fd);
	return PTR_ERR_OR_ZERO(new->file);
}

int cmon_file_finish(struct cmon_new_file *new, void *object)
{
	if (IS_ERR(object)) {
		fput(new->file);
		put_unused_fd(new->fd);
		return PTR_ERR(object);
	}
	new->file->private_data = object;
	fd_install(new->fd, new->file);
	return new->fd;
}
