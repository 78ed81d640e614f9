// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A lane lies on its thread's NUMA node and a cell on its CPU's, on every backend. */
#include <linux/mempolicy.h>
#include <sys/syscall.h>

#include "lib/monitor.h"
#include "system.h"

static unsigned int visit(unsigned int cpu)
{
	unsigned int node;

	move_to_cpu(cpu);
	MUST(getcpu(NULL, &node));
	return node;
}

/* Asks about the monitor's read-only mapping, since the kernel does not say for a writable lane. */
static void assert_on_node(struct cmon *mon, uint64_t offset, uint64_t size, unsigned int node)
{
	char *memory = map(cmon_fd(mon), offset & -PAGE, size, PROT_READ);

	for (size_t done = 0; done < size; done += PAGE) {
		int found = -1;

		MUST(syscall(SYS_get_mempolicy, &found, NULL, 0, memory + done,
			     MPOL_F_NODE | MPOL_F_ADDR));
		assert_int_equal(found, node);
	}
	munmap(memory, size);
}

static struct cmon *open_striped(unsigned int backend, unsigned int cpu)
{
	struct cmon_options options = { CMON_STRIPED, backend, .capacity = 512 };
	struct cmon *mon;

	if (visit(nr_cpus() - 1) == visit(0))
		skip();
	visit(cpu);
	MUST(cmon_open(&mon, &options));
	return mon;
}

static uint32_t number_of(struct cmon_lane *lane)
{
	int64_t id = cmon_lane_invoke(lane, CMON_READ, 0, 0, 0);

	MUST(cmon_lane_respond(lane, id, CMON_DONE, 0));
	return CMON_ID_LANE(id);
}

static void lanes_and_cells_are_on_their_own_nodes(void **state)
{
	/* Each backend with its creator on each node, which is where a misplaced page would be. */
	for (unsigned int i = 0; i < 6; i++) {
		struct cmon *mon = open_striped(CMON_IOCTL + i / 2, i % 2 * (nr_cpus() - 1));
		const struct cmon_layout *layout = &mon->layout;

		for (unsigned int cpu = 0; cpu < nr_cpus(); cpu++) {
			unsigned int node = visit(cpu);
			struct cmon_lane *lane;

			MUST(cmon_join(mon, &lane));
			/* From afar, so that asking cannot be what places a page. */
			visit(nr_cpus() - 1 - cpu);
			assert_on_node(mon, cmon_lane_offset(layout, number_of(lane)),
				       layout->lane_size, node);
			assert_on_node(mon, layout->cells_offset + cmon_cell_offset(layout, cpu), 1,
				       node);
		}
		cmon_close(mon);
	}
}

static uint32_t lane_given_on(struct cmon *mon, unsigned int cpu)
{
	struct cmon_lane *lane;
	uint32_t number;

	visit(cpu);
	MUST(cmon_join(mon, &lane));
	number = number_of(lane);
	cmon_leave(lane);
	return number;
}

static void a_lane_that_is_given_up_goes_to_its_own_node(void **state)
{
	for (unsigned int backend = CMON_IOCTL; backend <= CMON_EMBEDDED; backend++) {
		struct cmon *mon = open_striped(backend, 0);

		for (int round = 0; round < 2; round++) {
			assert_int_equal(lane_given_on(mon, 0), 0);
			assert_int_equal(lane_given_on(mon, nr_cpus() - 1), 1);
		}
		cmon_close(mon);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(lanes_and_cells_are_on_their_own_nodes),
		TEST(a_lane_that_is_given_up_goes_to_its_own_node),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
