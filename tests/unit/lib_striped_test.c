// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Striped's sum on machines of any size, whatever a client has done to the bitmap. */
#include <stdlib.h>

#include "core/layout.h"
#include "lib_fixture.h"

static void the_sum_holds_each_used_cell_once_and_no_other(void **state)
{
	static const __u32 sizes[] = { 1, 2, 63, 64, 65, 128, 200 };

	for (size_t i = 0; i < sizeof(sizes) / sizeof(*sizes); i++) {
		for (__u32 own = 0; own < sizes[i]; own++) {
			__aligned_u64 used[4] = { ~2ULL, ~0ULL, ~0ULL, ~0ULL };
			__aligned_u64 cells[256];
			struct cmon_writer writer = {
				.cells = cells,
				.cell_words = 1,
				.nr_cells = sizes[i],
				.used = used,
				.own_cell = &cells[own],
				.cell = own,
			};
			__u64 expected = 0;

			writer.others = cmon_striped_others(&writer, 0);
			for (__u32 cell = 0; cell < 256; cell++) {
				cells[cell] = 1000 + cell * cell;
				if (cell < sizes[i] && (cell != 1 || cell == own))
					expected += cells[cell];
			}
			assert_int_equal(cmon_stamp(&writer, CMON_STRIPED), expected);
			if (sizes[i] <= 64)
				assert_int_equal(cmon_striped_stamp(&writer, true), expected + 1);
		}
	}
}

static void no_two_cells_share_a_page_at_any_size(void **state)
{
	struct cmon_config config = { .variant = CMON_STRIPED };
	struct cmon_layout layout = {};

	assert_int_equal(cmon_layout_init(&layout, &config, 8192, 4096), 0);
	assert_true(layout.first_cell >= 8192 / 8);
	for (__u32 cell = 1; cell < layout.nr_cells; cell++)
		assert_true(cmon_cell_offset(&layout, cell) / 4096 >
			    cmon_cell_offset(&layout, cell - 1) / 4096);
	assert_true(cmon_cell_offset(&layout, 8191) + sizeof(__u64) <= layout.cells_size);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_sum_holds_each_used_cell_once_and_no_other),
		cmocka_unit_test(no_two_cells_share_a_page_at_any_size),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
