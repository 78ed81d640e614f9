// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Counting the events of a .cmon file that may be too large to load. Not for Collect's. */
#include <stdio.h>

#include "history/cmon_chunks.h"
#include "history/input.h"
#include "lib/file.h"
#include "workload.h"

/* Each number of a chunk ends with its only byte below 0x80. */
static uintmax_t numbers_in(const struct cmon_chunk *chunk)
{
	uintmax_t numbers = 0;

	for (size_t i = 0; i < chunk->size; i++)
		numbers += chunk->body[i] < 0x80;
	return numbers;
}

static uintmax_t first_number(const uint8_t *byte)
{
	uintmax_t number = 0;

	for (int shift = 0;; shift += 7) {
		number |= (uintmax_t)(*byte & 0x7f) << shift;
		if (*byte++ < 0x80)
			return number;
	}
}

void scene_count(char **arguments)
{
	struct cmon_chunk chunk = { .next = sizeof(struct cmon_file_header) };
	uintmax_t invocations = 0, responses = 0;
	struct cmon_input input;
	struct cmon_error error;
	size_t usable;
	bool whole;

	if (cmon_input_open(&input, arguments[0], &error) ||
	    cmon_chunks_verify((const uint8_t *)input.data, input.size, &usable, &error))
		cli_fail("%s: %s", arguments[0], error.message);
	do {
		chunk = cmon_chunk_at((const uint8_t *)input.data, chunk.next);
		if (chunk.type == CMON_CHUNK_INVOCATIONS)
			invocations += (numbers_in(&chunk) - 2) / 5;
		else if (chunk.type == CMON_CHUNK_RESPONSES)
			responses += (numbers_in(&chunk) - 1) / 4;
	} while (chunk.next < usable);

	/* The last byte of a mark is its flags. */
	whole = chunk.type == CMON_CHUNK_END && !chunk.body[chunk.size - 1];
	printf("%ju %ju %ju %s\n", invocations, responses, first_number(chunk.body),
	       whole ? "whole" : "cut");
	cmon_input_close(&input);
}
