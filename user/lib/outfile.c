// SPDX-License-Identifier: GPL-2.0 OR MIT
/* An output file that replaces an older one only when it is whole. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/outfile.h"

/* Not mkstemp(), which ignores the umask. The name is short, as the file's may be long. */
static int create_beside(struct cmon_outfile *file)
{
	static unsigned int serial;
	const char *slash = strrchr(file->path, '/');
	int folder = slash ? (int)(slash - file->path + 1) : 0;

	for (;;) {
		char *name;
		int fd;

		if (asprintf(&name, "%.*s.causalmon-%d-%u.tmp", folder, file->path, getpid(),
			     __atomic_fetch_add(&serial, 1, __ATOMIC_RELAXED)) < 0)
			return -ENOMEM;
		fd = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		if (fd >= 0) {
			file->temporary = name;
			return fd;
		}
		fd = -errno;
		free(name);
		if (fd != -EEXIST)
			return fd;
	}
}

static int open_descriptor(struct cmon_outfile *file, const char *path)
{
	struct stat older;
	int fd;

	if (stat(path, &older)) {
		if (errno != ENOENT || !*path)
			return -errno;
		file->path = strdup(path);
		return file->path ? create_beside(file) : -ENOMEM;
	}
	if (!S_ISREG(older.st_mode)) {
		fd = open(path, O_WRONLY | O_CLOEXEC);
		return fd < 0 ? -errno : fd;
	}

	/* A rename would replace even a file that its owner has write-protected. */
	if (faccessat(AT_FDCWD, path, W_OK, AT_EACCESS))
		return -errno;
	file->path = realpath(path, NULL);
	if (!file->path)
		return -errno;
	fd = create_beside(file);
	if (fd >= 0)
		fchmod(fd, older.st_mode & 0777);
	return fd;
}

int cmon_outfile_open(struct cmon_outfile *file, const char *path)
{
	int fd;

	*file = (struct cmon_outfile){};
	fd = open_descriptor(file, path);
	if (fd >= 0) {
		file->stream = fdopen(fd, "w");
		if (file->stream)
			return 0;
		close(fd);
		fd = -ENOMEM;
	}
	cmon_outfile_discard(file);
	return fd;
}

static int flush(FILE *stream)
{
	if (fflush(stream))
		return -errno;
	return ferror(stream) ? -EIO : 0;
}

int cmon_outfile_publish(struct cmon_outfile *file)
{
	int error = flush(file->stream);

	if (error || !file->temporary)
		return error;
	if (rename(file->temporary, file->path))
		return -errno;
	free(file->temporary);
	file->temporary = NULL;
	return 0;
}

int cmon_outfile_commit(struct cmon_outfile *file)
{
	int error = flush(file->stream);

	if (!error && file->path && fsync(fileno(file->stream)) && errno != EINVAL)
		error = -errno;
	if (!error)
		error = cmon_outfile_publish(file);
	cmon_outfile_discard(file);
	return error;
}

void cmon_outfile_discard(struct cmon_outfile *file)
{
	if (file->stream)
		fclose(file->stream);
	if (file->temporary)
		unlink(file->temporary);
	free(file->temporary);
	free(file->path);
	*file = (struct cmon_outfile){};
}
