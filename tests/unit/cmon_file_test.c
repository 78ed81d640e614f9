// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The .cmon format: what is saved comes back, and harm to a file is named. */
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "history/cmon.h"
#include "history/cmon_chunks.h"
#include "lib/crc32c.h"
#include "lib/file.h"
#include "lib_fixture.h"

struct image {
	uint8_t *data;
	size_t size;
};

static struct cmon_error error;

static struct cmon_history *parse(const struct image *image, size_t size)
{
	struct cmon_history *history = NULL;

	assert_true(cmon_file_matches(image->data, size));
	error.message[0] = '\0';
	return cmon_file_parse(&history, image->data, size, &error) ? NULL : history;
}

static void assert_refused(const struct image *image, size_t size, const char *cause)
{
	assert_null(parse(image, size));
	if (!strstr(error.message, cause))
		fail_msg("\"%s\" does not say \"%s\"", error.message, cause);
}

static void assert_same(const struct cmon_history *a, const struct cmon_history *b)
{
	assert_non_null(b);
	assert_int_equal(a->count, b->count);
	assert_memory_equal(a->ops, b->ops, a->count * sizeof(*a->ops));
	assert_int_equal(a->variant, b->variant);
	assert_int_equal(a->defects, b->defects);
	assert_int_equal(a->refused, b->refused);
}

/* Up to three operations open in each of three lanes, with values of every length. */
static struct cmon *record_at_random(unsigned int seed, int steps)
{
	struct cmon *mon = open_monitor(3, 1 << 14);
	struct cmon_lane *lanes[3] = { join_lane(mon), join_lane(mon), join_lane(mon) };
	int64_t open[9] = {};

	while (steps--) {
		int slot = rand_r(&seed) % 9;
		uint64_t value = rand_r(&seed) * 0x9e3779b97f4a7c15ULL >> rand_r(&seed) % 64;
		struct cmon_lane *lane = lanes[slot % 3];

		if (open[slot])
			cmon_lane_respond(lane, open[slot] - 1, value % 4, -value);
		open[slot] = open[slot] ?
				     0 :
				     1 + cmon_lane_invoke(lane, value & 0xffff, ~value, value, 7);
	}
	for (int i = 0; i < 3; i++)
		cmon_leave(lanes[i]);
	return mon;
}

static void a_saved_history_comes_back_whole_with_the_monitors_order(void **state)
{
	struct cmon *mon = record_at_random(1, 60000);
	struct cmon_history *captured, *loaded, *again;
	char path[] = "/tmp/causalmon-file-XXXXXX";

	close(mkstemp(path));
	assert_int_equal(cmon_history_capture(&captured, mon), 0);
	assert_int_equal(captured->count, stats_of(mon).invocations);
	assert_int_equal(captured->defects, 0);
	assert_int_equal(cmon_save(mon, path), 0);
	assert_int_equal(cmon_history_load(&loaded, path, NULL, NULL), 0);
	assert_same(captured, loaded);

	strcpy(loaded->model, "queue");
	loaded->capacity = 300;
	loaded->has_initial = true;
	loaded->initial = -2;
	assert_int_equal(cmon_history_save(loaded, path), 0);
	assert_int_equal(cmon_history_load(&again, path, NULL, NULL), 0);
	assert_same(captured, again);
	assert_string_equal(again->model, "queue");
	assert_true(again->capacity == 300 && again->has_initial && again->initial == -2);

	for (size_t i = 0; i < 3000; i++) {
		const struct cmon_op *a = &again->ops[i], *b = &again->ops[i * 7 % again->count];

		if (a->ret != CMON_NEVER && b->ret != CMON_NEVER)
			assert_int_equal(cmon_history_precedes(again, a, b),
					 cmon_precedes(mon, (int64_t)a->id, (int64_t)b->id));
	}
	unlink(path);
	cmon_history_free(captured);
	cmon_history_free(loaded);
	cmon_history_free(again);
	cmon_close(mon);
}

#define CUTS 3

/* Cut n holds 2 * (n + 1) operations. @marks receives the offset past the head, and each cut. */
static struct image stream_three_cuts(size_t marks[1 + CUTS])
{
	static struct cmon_file_writer writer;
	struct cmon_file_head head = { .variant = test_variant };
	struct cmon *mon = open_monitor(1, 2);
	struct cmon_drain *drain;
	struct image image;
	FILE *stream = open_memstream((char **)&image.data, &image.size);

	assert_int_equal(cmon_drain_open(&drain, mon, CMON_DRAIN_REFUSE), 0);
	assert_int_equal(cmon_file_begin(&writer, stream, &head), 0);
	marks[0] = ftell(stream);
	for (int cut = 1; cut <= CUTS; cut++) {
		record_one(mon, cut);
		record_one(mon, cut);
		assert_int_equal(cmon_drain_read(drain, &writer.sink), 0);
		assert_int_equal(cmon_drain_release(drain), 0);
		assert_int_equal((cut < CUTS ? cmon_file_checkpoint : cmon_file_end)(&writer, 0, 0),
				 0);
		marks[cut] = ftell(stream);
	}
	fclose(stream);
	cmon_drain_close(drain);
	cmon_close(mon);
	return image;
}

static void a_file_cut_at_any_byte_opens_up_to_its_last_checkpoint(void **state)
{
	size_t marks[1 + CUTS], cuts = 0;
	struct image image = stream_three_cuts(marks);

	for (size_t size = 1; size < marks[0]; size++)
		assert_refused(&image, size, "cut short");
	for (size_t size = marks[0]; size <= image.size; size++) {
		struct cmon_history *history = parse(&image, size);

		cuts += size == marks[cuts + 1];
		assert_non_null(history);
		assert_int_equal(history->count, 2 * cuts);
		assert_int_equal(history->defects, size < image.size ? CMON_DEFECT_CUT_SHORT : 0);
		cmon_history_free(history);
	}
	free(image.data);
}

static void a_tail_of_zeros_counts_as_cut_short(void **state)
{
	size_t marks[1 + CUTS];
	struct image image = stream_three_cuts(marks);
	struct cmon_history *history;

	memset(image.data + marks[2], 0, image.size - marks[2]);
	history = parse(&image, image.size);
	assert_non_null(history);
	assert_int_equal(history->count, 4);
	assert_int_equal(history->defects, CMON_DEFECT_CUT_SHORT);
	cmon_history_free(history);
	free(image.data);
}

static void any_flipped_bit_or_missing_stretch_is_named_as_damage(void **state)
{
	size_t marks[1 + CUTS];
	struct image image = stream_three_cuts(marks);

	for (size_t bit = 0; bit < 8 * image.size; bit++) {
		image.data[bit / 8] ^= 1 << bit % 8;
		assert_refused(&image, image.size, "damaged");
		image.data[bit / 8] ^= 1 << bit % 8;
	}
	/* open_memstream() leaves a zero byte after the end. */
	assert_refused(&image, image.size + 1, "data follows its end");
	memmove(image.data + marks[1], image.data + marks[2], image.size - marks[2]);
	assert_refused(&image, image.size - (marks[2] - marks[1]), "damaged");
	free(image.data);
}

/* Stores a word as a later release's writer might, checksums included. */
static void rewrite(struct image *image, size_t offset, uint32_t word)
{
	size_t covered = offsetof(struct cmon_chunk_header, chain_crc);
	size_t at = sizeof(struct cmon_file_header);
	uint32_t chain;

	word = htole32(word);
	memcpy(image->data + offset, &word, sizeof(word));
	chain = cmon_crc32c(0, image->data, at);
	for (; at < image->size; at = cmon_chunk_at(image->data, at).next) {
		chain = cmon_crc32c(chain, image->data + at, covered);
		word = htole32(chain);
		memcpy(image->data + at + covered, &word, sizeof(word));
	}
}

static void a_later_releases_chunk_is_skipped_only_if_it_is_optional(void **state)
{
	size_t marks[1 + CUTS];
	struct image image = stream_three_cuts(marks);
	size_t checkpoint = marks[1] - sizeof(struct cmon_chunk_header) - 2;
	struct cmon_history *history;

	rewrite(&image, checkpoint, 77 | CMON_CHUNK_OPTIONAL);
	history = parse(&image, image.size);
	assert_non_null(history);
	assert_int_equal(history->count, 2 * CUTS);
	cmon_history_free(history);

	rewrite(&image, checkpoint, 77);
	assert_refused(&image, image.size, "chunk type 77, which needs a newer");
	rewrite(&image, offsetof(struct cmon_file_header, version), 2);
	assert_refused(&image, image.size, "format version 2, which needs a newer");
	free(image.data);
}

static void refusals_and_a_lost_beginning_mark_the_history(void **state)
{
	struct cmon *mon = open_monitor(1, 4);
	struct cmon_history *history;
	struct cmon_drain *drain;

	assert_int_equal(cmon_drain_open(&drain, mon, CMON_DRAIN_REFUSE), 0);
	for (int round = 0; round < 3; round++) {
		for (int i = 0; i < (round == 1 ? 6 : 4); i++)
			record_one(mon, i);
		assert_int_equal(cmon_history_drain(&history, drain), 0);
		assert_int_equal(history->count, 4);
		assert_int_equal(history->defects, round == 1 ? CMON_DEFECT_REFUSED : 0);
		cmon_history_free(history);
	}
	assert_int_equal(cmon_history_capture(&history, mon), 0);
	assert_int_equal(history->defects, CMON_DEFECT_REFUSED | CMON_DEFECT_NO_BEGINNING);
	assert_int_equal(history->refused, 2);
	cmon_history_free(history);
	cmon_drain_close(drain);
	cmon_close(mon);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_saved_history_comes_back_whole_with_the_monitors_order),
		cmocka_unit_test(a_file_cut_at_any_byte_opens_up_to_its_last_checkpoint),
		cmocka_unit_test(a_tail_of_zeros_counts_as_cut_short),
		cmocka_unit_test(any_flipped_bit_or_missing_stretch_is_named_as_damage),
		cmocka_unit_test(a_later_releases_chunk_is_skipped_only_if_it_is_optional),
		cmocka_unit_test(refusals_and_a_lost_beginning_mark_the_history),
	};

	return RUN_FOR_EACH_VARIANT(tests) != 0;
}
