/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The framing of a .cmon file: which of it is whole, and what is in each chunk. */
#ifndef CMON_HISTORY_CMON_CHUNKS_H
#define CMON_HISTORY_CMON_CHUNKS_H

#include "history/history.h"

struct cmon_chunk {
	uint32_t type;
	size_t offset; /* of its header */
	size_t next;   /* of the header after it */
	const uint8_t *body;
	size_t size;
};

/*
 * Checks every checksum. @usable receives the offset past the last checkpoint or
 * end mark, or past the head if there is none.
 */
int cmon_chunks_verify(const uint8_t *data, size_t size, size_t *usable, struct cmon_error *error);

/* The chunk at @offset, where a whole header must lie. */
struct cmon_chunk cmon_chunk_at(const uint8_t *data, size_t offset);

/* Each fills in @error and returns a negative errno. */
int cmon_file_damaged(struct cmon_error *error, size_t offset, const char *what);
int cmon_file_too_new(struct cmon_error *error, const char *what, uint64_t number);

#endif
