// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The framing of a .cmon file: telling whole from cut short, and both from damaged. */
#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "history/cmon.h"
#include "history/cmon_chunks.h"
#include "lib/crc32c.h"
#include "lib/file.h"

#define MAGIC_SIZE (sizeof(CMON_FILE_MAGIC) - 1)
#define MAGIC_NAME_SIZE 5

bool cmon_file_matches(const void *data, size_t size)
{
	size_t same = 0;

	/* Also with its line ends converted or one byte wrong, to say that it is damaged. */
	if (size && !memcmp(data, CMON_FILE_MAGIC, MIN(size, MAGIC_NAME_SIZE)))
		return true;
	for (size_t i = 0; i < MIN(size, MAGIC_SIZE); i++)
		same += ((const char *)data)[i] == CMON_FILE_MAGIC[i];
	return same >= MAGIC_SIZE - 1;
}

int cmon_file_damaged(struct cmon_error *error, size_t offset, const char *what)
{
	return cmon_error_set(error, -EBADMSG, 0,
			      "the file is damaged at byte %zu: %s; copy it again, as binary data",
			      offset, what);
}

int cmon_file_too_new(struct cmon_error *error, const char *what, uint64_t number)
{
	return cmon_error_set(error, -EPROTONOSUPPORT, 0,
			      "the file has %s %" PRIu64 ", which needs a newer causalmon", what,
			      number);
}

static struct cmon_chunk_header header_at(const uint8_t *data, size_t offset)
{
	struct cmon_chunk_header header;

	memcpy(&header, data + offset, sizeof(header));
	return header;
}

struct cmon_chunk cmon_chunk_at(const uint8_t *data, size_t offset)
{
	struct cmon_chunk_header header = header_at(data, offset);

	return (struct cmon_chunk){
		.type = le32toh(header.type),
		.offset = offset,
		.next = offset + sizeof(header) + le32toh(header.size),
		.body = data + offset + sizeof(header),
		.size = le32toh(header.size),
	};
}

/* After a power cut, a file system may show zeros where the last writes were to go. */
static bool only_zeros_from(const uint8_t *data, size_t size, size_t offset)
{
	return !data[offset] && !memcmp(data + offset, data + offset + 1, size - offset - 1);
}

/* 1 for a whole chunk, 0 if the file ends within it, or a negative errno. */
static int verify_chunk(const uint8_t *data, size_t size, size_t offset, uint32_t *chain,
			struct cmon_error *error)
{
	struct cmon_chunk_header header;
	struct cmon_chunk chunk;

	if (size - offset < sizeof(header) || only_zeros_from(data, size, offset))
		return 0;
	header = header_at(data, offset);
	*chain = cmon_crc32c(*chain, &header, offsetof(struct cmon_chunk_header, chain_crc));
	if (*chain != le32toh(header.chain_crc))
		return cmon_file_damaged(error, offset, "a chunk's header fails its checksum");

	chunk = cmon_chunk_at(data, offset);
	if (chunk.size > CMON_CHUNK_MAX_SIZE)
		return cmon_file_damaged(error, offset, "a chunk is past the limit of 16 MiB");
	if (chunk.size > size - offset - sizeof(header))
		return 0;
	if (cmon_crc32c(0, chunk.body, chunk.size) != le32toh(header.body_crc))
		return cmon_file_damaged(error, offset, "a chunk fails its checksum");
	return 1;
}

/* The first chunk's checksum covers the version, which tells a newer file from a damaged one. */
static int verify_head(const uint8_t *data, size_t size, uint32_t *chain, struct cmon_error *error)
{
	struct cmon_file_header header;
	int whole = 0;

	if (memcmp(data, CMON_FILE_MAGIC, MIN(size, MAGIC_SIZE)) != 0)
		return cmon_file_damaged(error, 0, "its signature is altered");
	if (size >= sizeof(header)) {
		memcpy(&header, data, sizeof(header));
		*chain = cmon_crc32c(0, &header, sizeof(header));
		whole = verify_chunk(data, size, sizeof(header), chain, error);
	}
	if (!whole)
		return cmon_error_set(
			error, -EBADMSG, 0,
			"the file is cut short within its header, and holds no history");
	if (whole < 0)
		return whole;
	if (le32toh(header.version) != CMON_FILE_VERSION)
		return cmon_file_too_new(error, "format version", le32toh(header.version));
	if (cmon_chunk_at(data, sizeof(header)).type != CMON_CHUNK_HEAD)
		return cmon_file_damaged(error, sizeof(header), "the head chunk is missing");
	return 0;
}

int cmon_chunks_verify(const uint8_t *data, size_t size, size_t *usable, struct cmon_error *error)
{
	struct cmon_chunk chunk;
	uint32_t chain = 0;
	int result = verify_head(data, size, &chain, error);

	if (result)
		return result;
	chunk = cmon_chunk_at(data, sizeof(struct cmon_file_header));
	*usable = chunk.next;

	while (chunk.type != CMON_CHUNK_END) {
		result = verify_chunk(data, size, chunk.next, &chain, error);
		if (result <= 0)
			return result;
		chunk = cmon_chunk_at(data, chunk.next);
		if (chunk.type == CMON_CHUNK_CHECKPOINT || chunk.type == CMON_CHUNK_END)
			*usable = chunk.next;
	}
	return chunk.next == size ? 0 :
				    cmon_file_damaged(error, chunk.next, "data follows its end");
}
