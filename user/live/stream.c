// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A thread that drains a monitor into a .cmon file, one consistent cut after another. */
#include <errno.h>
#include <signal.h>
#include <stdio_ext.h>
#include <sys/param.h>
#include <unistd.h>

#include "live/stream.h"

/* Ends the thread's sleep. Nothing else sends it, and by default it is ignored. */
#define WAKE_SIGNAL SIGURG

enum {
	SHORTEST_SLEEP_US = 16,
	/* How stale the file can be when the recorder is killed. */
	LONGEST_SLEEP_US = 200000,
	/* A writer that is refused wakes nobody. */
	LONGEST_SLEEP_WHEN_REFUSING_US = 10000,
};

static void note_saved(struct stream *stream)
{
	stream->saved = cmon_drain_tally(stream->drain);
	stream->saved_size = ftello(stream->file.stream);
}

int stream_open(struct stream *stream, struct cmon *mon, const char *model)
{
	struct cmon_file_head head = { .model = model };
	struct cmon_options options;
	int error;

	cmon_get_options(mon, &options);
	head.variant = options.variant;
	head.placement = options.placement;
	stream->capacity = options.capacity;
	setvbuf(stream->file.stream, stream->buffer, _IOFBF, sizeof(stream->buffer));

	error = cmon_drain_open(&stream->drain, mon, stream->mode);
	if (!error)
		error = cmon_file_begin(&stream->writer, stream->file.stream, &head);
	/* This reaches the file system, so a disk that is full already shows now. */
	if (!error)
		error = cmon_file_checkpoint(&stream->writer, 0, 0);
	if (!error)
		note_saved(stream);
	return error;
}

void stream_discard(struct stream *stream)
{
	cmon_drain_close(stream->drain);
	stream->drain = NULL;
	cmon_outfile_discard(&stream->file);
}

static void give_up(struct stream *stream, int error)
{
	/* Bytes that arrive after a hole would make the file damaged, and not just cut short. */
	__fpurge(stream->file.stream);
	if (stream->file.path)
		TEMP_FAILURE_RETRY(ftruncate(fileno(stream->file.stream), stream->saved_size));
	stream_discard(stream);
	stream->error = error;
	stream->on_failure(stream);
}

static uint64_t events_in(struct cmon_tally tally)
{
	return tally.invocations + tally.responses + tally.refused;
}

static int save_cut(struct stream *stream)
{
	/* The cut has been copied, so writers can have their room while it goes to the disk. */
	int error = cmon_drain_read(stream->drain, &stream->writer.sink) ?:
			    cmon_drain_release(stream->drain);
	struct cmon_tally tally = cmon_drain_tally(stream->drain);

	if (error || events_in(tally) == events_in(stream->saved))
		return error;
	error = cmon_file_checkpoint(&stream->writer, tally.refused, 0);
	if (!error)
		note_saved(stream);
	return error;
}

/* Aims at cuts of between a sixteenth and a quarter of a lane, which has two events a place. */
static unsigned int next_sleep(const struct stream *stream, unsigned int last, uint64_t events)
{
	unsigned int longest = stream->mode == CMON_DRAIN_WAIT ? LONGEST_SLEEP_US :
								 LONGEST_SLEEP_WHEN_REFUSING_US;

	if (events >= stream->capacity)
		return 0;
	if (events > stream->capacity / 2)
		return last / 2;
	if (events > stream->capacity / 8)
		return last;
	return MIN(MAX(2 * last, SHORTEST_SLEEP_US), longest);
}

static void *drain_until_stopped(void *context)
{
	struct stream *stream = context;
	unsigned int sleep = 0;
	sigset_t wake;

	sigemptyset(&wake);
	sigaddset(&wake, WAKE_SIGNAL);
	pthread_sigmask(SIG_UNBLOCK, &wake, NULL);

	while (!__atomic_load_n(&stream->stopping, __ATOMIC_RELAXED)) {
		uint64_t before = events_in(stream->saved);
		int error = save_cut(stream);

		if (error) {
			give_up(stream, error);
			break;
		}
		sleep = next_sleep(stream, sleep, events_in(stream->saved) - before);
		if (sleep && !__atomic_load_n(&stream->stopping, __ATOMIC_RELAXED))
			cmon_drain_sleep(stream->drain, sleep);
	}
	return NULL;
}

static void do_nothing(int signal)
{
}

void stream_start(struct stream *stream)
{
	const struct sigaction wake = { .sa_handler = do_nothing, .sa_flags = SA_RESTART };
	int error = cmon_outfile_publish(&stream->file);

	sigaction(WAKE_SIGNAL, &wake, NULL);
	if (!error)
		error = -pthread_create(&stream->thread, NULL, drain_until_stopped, stream);
	stream->threaded = !error;
	if (error)
		give_up(stream, error);
}

/* A signal that comes just before the sleep is missed, which costs only that sleep. */
static void stop_thread(struct stream *stream)
{
	__atomic_store_n(&stream->stopping, true, __ATOMIC_RELAXED);
	pthread_kill(stream->thread, WAKE_SIGNAL);
	pthread_join(stream->thread, NULL);
}

int stream_finish(struct stream *stream, bool whole)
{
	int error;

	if (stream->threaded)
		stop_thread(stream);
	if (stream->error)
		return stream->error;

	error = save_cut(stream) ?:
				   cmon_file_end(&stream->writer, stream->saved.refused,
					 whole ? 0 : CMON_FILE_CUT_SHORT);
	if (error) {
		give_up(stream, error);
		return error;
	}
	cmon_drain_close(stream->drain);
	stream->error = cmon_outfile_commit(&stream->file);
	if (stream->error)
		stream->on_failure(stream);
	return stream->error;
}
