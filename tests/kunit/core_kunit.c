// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The core on the kernel's port. Each part of a monitor is an allocation of its
 * own here, of its exact size, so that KASAN sees any access past its end.
 */
#include <linux/mm.h>
#include <linux/prandom.h>

#include "core/layout.h"
#include "fixture.h"

enum { CAPACITY = 8, NR_LANES = 2 };

struct bench {
	struct cmon_config config;
	struct cmon_layout layout;
	struct cmon_control *control;
	u64 *cells, *lane;
	struct cmon_writer writer;
};

static void *part(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memory;
}

static void bench_init(struct kunit *test, struct bench *bench)
{
	struct cmon_log log;

	bench->config = (struct cmon_config){
		.variant = variant_of(test),
		.max_lanes = NR_LANES,
		.capacity = CAPACITY,
	};
	KUNIT_ASSERT_EQ(test,
			cmon_layout_init(&bench->layout, &bench->config, nr_cpu_ids, sizeof(u64)),
			0);
	bench->control = part(test, bench->layout.control_size);
	bench->cells = part(test, bench->layout.cells_size);
	bench->lane = part(test, bench->layout.lane_size);
	bench->control->lanes = NR_LANES;
	cmon_log_init(&log, &bench->config, &bench->layout, bench->control, 0, bench->lane);
	cmon_writer_init(&bench->writer, &log, &bench->layout, bench->control, bench->cells);
}

static s64 add_inv(struct bench *bench)
{
	return cmon_add_inv(&bench->writer, bench->config.variant, &(struct cmon_request){});
}

static int add_res(struct bench *bench, u64 id)
{
	return cmon_add_res(&bench->writer, bench->config.variant,
			    &(struct cmon_reply){ .id = id });
}

static int precedes(struct bench *bench, u64 a, u64 b)
{
	const struct cmon_log *log = &bench->writer.log;

	return cmon_query(bench->config.variant, CMON_ASK_PRECEDES, log, a, log, b);
}

static void drain(struct bench *bench)
{
	const struct cmon_lane_header *header = bench->writer.log.header;

	cmon_slot_release(bench->control->slots, header->invocations, header->responses);
}

static void the_parts_of_a_layout_are_aligned_and_apart(struct kunit *test)
{
	for (u32 cpus = 1; cpus <= 8192; cpus *= 2) {
		struct cmon_config config = { .variant = variant_of(test),
					      .max_lanes = cpus % 1025 };
		struct cmon_layout layout;

		KUNIT_ASSERT_EQ(test, cmon_layout_init(&layout, &config, cpus, PAGE_SIZE), 0);
		KUNIT_EXPECT_TRUE(test, PAGE_ALIGNED(layout.cells_offset | layout.lanes_offset |
						     layout.lane_size));
		KUNIT_EXPECT_GE(test, layout.cells_offset,
				struct_size_t(struct cmon_control, slots, config.max_lanes));
		KUNIT_EXPECT_GE(test, layout.lanes_offset,
				layout.cells_offset + cmon_cell_offset(&layout, layout.nr_cells));
		KUNIT_EXPECT_GE(test, layout.lane_size,
				layout.views + (u64)config.capacity * layout.view_size);
	}
}

static void an_open_operation_does_not_pin_the_ring(struct kunit *test)
{
	struct bench bench;
	s64 id = 0;

	bench_init(test, &bench);
	KUNIT_ASSERT_EQ(test, add_inv(&bench), 0);
	for (int i = 1; i < 10 * CAPACITY; i++) {
		id = add_inv(&bench);
		KUNIT_ASSERT_EQ(test, id, i);
		KUNIT_ASSERT_EQ(test, add_res(&bench, id), 0);
		drain(&bench);
	}
	KUNIT_EXPECT_EQ(test, precedes(&bench, id - 1, id), 1);
	KUNIT_EXPECT_EQ(test, precedes(&bench, id - CAPACITY, id), -ESTALE);
	KUNIT_EXPECT_EQ(test, add_res(&bench, 0), 0);
	KUNIT_EXPECT_EQ(test, add_res(&bench, 0), -ESTALE);
}

static u64 hostile_word(struct rnd_state *random)
{
	u64 word;

	prandom_bytes_state(random, &word, sizeof(word));
	return word & 1 ? word : (word >> 1) % (4 * CAPACITY) - 2;
}

static void scribble(struct rnd_state *random, u64 *words, size_t size)
{
	words[prandom_u32_state(random) % (size / sizeof(*words))] = hostile_word(random);
}

static void no_shared_word_leads_outside_the_monitor(struct kunit *test)
{
	int answered = 0, recorded = 0;
	struct rnd_state random;
	struct bench bench;

	bench_init(test, &bench);
	prandom_seed_state(&random, 1);
	for (int i = 0; i < 2000; i++) {
		s64 id = add_inv(&bench);

		scribble(&random, bench.lane, 2 * sizeof(u64) * (1 + i % 16));
		scribble(&random, (void *)bench.lane + bench.layout.invocations,
			 bench.layout.lane_size - bench.layout.invocations);
		scribble(&random, bench.cells, i % 2 ? bench.layout.cells_size : sizeof(u64));
		recorded += !add_res(&bench, i % 8 ? id : hostile_word(&random));
		answered += precedes(&bench, id - 1, i % 4 ? id : hostile_word(&random)) >= 0;
		/* A wild length leaves the lane full for good, so start afresh now and then. */
		if (i % 16 == 0)
			memset(bench.lane, 0, bench.layout.lane_size);
		drain(&bench);
	}
	/* KASAN is the judge; this shows that the paths were reached. */
	KUNIT_EXPECT_GT(test, recorded, 100);
	KUNIT_EXPECT_GT(test, answered, 100);
}

/* Random words seldom meet the one query that follows them, so this tries each against all. */
static void no_one_word_of_a_record_leads_a_query_astray(struct kunit *test)
{
	static const u64 values[] = { 0, NR_LANES + 1, 4 * CAPACITY, U32_MAX, U64_MAX };
	struct bench bench;
	int ordered = 0;

	bench_init(test, &bench);
	for (int i = 0; i < CAPACITY + 2; i++) {
		KUNIT_ASSERT_EQ(test, add_res(&bench, add_inv(&bench)), 0);
		drain(&bench);
	}
	for (u64 at = bench.layout.invocations; at < bench.layout.lane_size; at += sizeof(u64)) {
		u64 *word = (void *)bench.lane + at;
		u64 saved = *word;

		for (int value = 0; value < ARRAY_SIZE(values); value++) {
			*word = values[value];
			for (u64 id = 3; id <= CAPACITY; id++) {
				ordered += precedes(&bench, id, id + 1) == 1;
				precedes(&bench, id + 1, id);
			}
		}
		*word = saved;
	}
	KUNIT_EXPECT_GT(test, ordered, 1000);
}

static struct kunit_case core_cases[] = {
	EACH_VARIANT(the_parts_of_a_layout_are_aligned_and_apart),
	EACH_VARIANT(an_open_operation_does_not_pin_the_ring),
	EACH_VARIANT(no_shared_word_leads_outside_the_monitor),
	EACH_VARIANT(no_one_word_of_a_record_leads_a_query_astray),
	{},
};

static struct kunit_suite core_suite = { .name = "causalmon_core", .test_cases = core_cases };
kunit_test_suite(core_suite);
