/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* An output file that replaces an older one only when it is whole. */
#ifndef CMON_LIB_OUTFILE_H
#define CMON_LIB_OUTFILE_H

#include <stdio.h>

struct cmon_outfile {
	FILE *stream;
	char *path;	 /* where symbolic links lead */
	char *temporary; /* NULL for a device or a pipe, which is written in place */
};

/* Each returns 0 or a negative errno. */
int cmon_outfile_open(struct cmon_outfile *file, const char *path);

/* Puts what is written so far under the file's name, and leaves it open for more. */
int cmon_outfile_publish(struct cmon_outfile *file);

/* Syncs, publishes and closes. It fails if any write to the stream has. */
int cmon_outfile_commit(struct cmon_outfile *file);

/* Closes, and removes what was not published. */
void cmon_outfile_discard(struct cmon_outfile *file);

#endif
