/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A thread that drains a monitor into a .cmon file, one consistent cut after another. */
#ifndef CMON_LIVE_STREAM_H
#define CMON_LIVE_STREAM_H

#include <pthread.h>

#include "lib/drain.h"
#include "lib/file.h"
#include "lib/outfile.h"

#define STREAM_BUFFER_SIZE (1 << 18)

/* Large, so not for a thread's stack. Every call returns 0 or a negative errno. */
struct stream {
	/* The caller's to set. The stream takes over @file, which nobody has written yet. */
	struct cmon_outfile file;
	enum cmon_drain_mode mode;
	/* Called once, from any thread, when the recording ends early. No writer waits by then. */
	void (*on_failure)(const struct stream *stream);

	int error;
	struct cmon_tally saved; /* what the file's last checkpoint covers */

	off_t saved_size;
	struct cmon_drain *drain;
	uint32_t capacity;
	pthread_t thread;
	bool threaded;
	bool stopping;
	struct cmon_file_writer writer;
	char buffer[STREAM_BUFFER_SIZE];
};

/* Becomes @mon's reader and writes the head, but leaves an older file in place. */
int stream_open(struct stream *stream, struct cmon *mon, const char *model);

/* For a stream that was never started: leaves no trace of it. */
void stream_discard(struct stream *stream);

/* Replaces the older file, and starts draining. */
void stream_start(struct stream *stream);

/* Saves a last cut and closes the file. @whole says that every writer has ended. */
int stream_finish(struct stream *stream, bool whole);

#endif
