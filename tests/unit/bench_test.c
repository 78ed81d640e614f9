// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Statistics, pinning, timed rounds and plot scripts. */
#include <errno.h>
#include <sched.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "bench/scaling.h"
#include "bench/stats.h"
#include "report/gnuplot.h"

static void assert_estimate(struct estimate estimate, double value, double low, double high)
{
	assert_float_equal(estimate.value, value, 0.001);
	assert_float_equal(estimate.low, low, 0.001);
	assert_float_equal(estimate.high, high, 0.001);
}

static void a_mean_has_students_interval(void **state)
{
	double samples[30];

	for (int i = 0; i < 30; i++)
		samples[i] = i + 1;
	assert_estimate(stats_mean(samples, 1), 1, 1, 1);
	assert_estimate(stats_mean(samples, 10), 5.5, 3.3341, 7.6659);
	assert_estimate(stats_mean(samples, 30), 15.5, 12.2128, 18.7872);
}

static void a_median_has_its_quartiles(void **state)
{
	assert_estimate(stats_median((double[]){ 900, 1, 3, 2 }, 4), 2.5, 1.75, 227.25);
	assert_estimate(stats_median((double[]){ 7 }, 1), 7, 7, 7);
}

static void a_share_has_wilsons_interval(void **state)
{
	assert_estimate(stats_share(50, 100), 0.5, 0.4038, 0.5962);
	assert_estimate(stats_share(0, 100), 0, 0, 0.0370);
	assert_estimate(stats_share(100, 100), 1, 0.9630, 1);
}

/* Node 2 has two cores of two hardware threads, node 0 one such core and another. */
static struct topology uneven_machine(void)
{
	static struct cpu cpus[] = { { 0, 0, 0 }, { 1, 0, 1 }, { 2, 2, 0 }, { 3, 2, 1 },
				     { 4, 0, 0 }, { 6, 2, 0 }, { 7, 2, 1 } };
	struct topology topology = { .cpus = cpus, .nr_cpus = 7 };

	topology_settle(&topology);
	return topology;
}

static void assert_pinned(enum pinning pinning, const char *expected)
{
	struct topology topology = uneven_machine();
	struct cpu chosen[16];
	char ids[17] = "";

	topology_pin(&topology, pinning, chosen, strlen(expected));
	for (size_t i = 0; expected[i]; i++)
		ids[i] = (char)('0' + chosen[i].id);
	assert_string_equal(ids, expected);
}

static void compact_pinning_fills_cores_then_siblings_then_nodes(void **state)
{
	assert_pinned(PIN_COMPACT, "041263704");
}

static void spread_pinning_takes_the_nodes_in_turn(void **state)
{
	assert_pinned(PIN_SPREAD, "024613702");
	assert_pinned(PIN_SPREAD, "024");
}

static void the_default_sweep_has_powers_of_two_whole_nodes_and_all_cpus(void **state)
{
	struct topology topology = uneven_machine();
	bool wanted[CMON_MAX_LANES + 1] = {};

	assert_int_equal(topology.nr_nodes, 2);
	scaling_default_threads(&topology, wanted);
	for (int threads = 0; threads <= CMON_MAX_LANES; threads++)
		assert_int_equal(wanted[threads], (threads >= 1 && threads <= 4) || threads == 7);
}

static atomic_int misplaced, logged, joined, failing_thread;

static int probe_join(struct trial *trial, size_t thread, void **own)
{
	if ((int)thread == failing_thread)
		return -EUSERS;
	misplaced += sched_getcpu() != trial->cpus[thread].id;
	joined++;
	return 0;
}

static int probe_run(struct trial *trial, void *own, uint64_t ops)
{
	logged += (int)ops;
	return 0;
}

static void probe_leave(struct trial *trial, void *own)
{
	joined--;
}

static int run_probe(int failing)
{
	static const struct logger probe = { .join = probe_join,
					     .run = probe_run,
					     .leave = probe_leave };
	struct cpu cpus[5];
	struct trial trial = {
		.logger = &probe, .ops = 100, .threads = 3, .idle = 2, .cpus = cpus
	};
	struct topology topology;
	struct trial_times times;

	assert_int_equal(topology_read(&topology), 0);
	topology_pin(&topology, PIN_COMPACT, cpus, 5);
	free(topology.cpus);
	logged = 0;
	failing_thread = failing;
	return trial_run(&trial, &times);
}

static void a_round_pins_its_threads_and_gives_idle_ones_one_operation(void **state)
{
	assert_int_equal(run_probe(-1), 0);
	assert_int_equal(misplaced, 0);
	assert_int_equal(logged, 3 * 100 + 2);
	assert_int_equal(joined, 0);
}

static void a_thread_that_cannot_join_cancels_the_round(void **state)
{
	assert_int_equal(run_probe(1), -EUSERS);
	assert_int_equal(logged, 2);
	assert_int_equal(joined, 0);
}

static void names_stay_inside_their_quotes_in_a_plot_script(void **state)
{
	struct plot plot = { .panel = "name", .series = "name", .x = "x", .y = "x" };
	json_auto_t *rows = json_pack("[{s:s s:i}]", "name", "a'\nprint `b` @c", "x", 1);
	char *script = NULL;
	size_t size;
	FILE *out = open_memstream(&script, &size);

	gnuplot_write(out, &plot, rows, false);
	fclose(out);
	assert_non_null(strstr(script, "set title 'a’ print `b` @c'\n"));
	assert_null(strstr(script, "\nprint"));
	free(script);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_mean_has_students_interval),
		cmocka_unit_test(a_median_has_its_quartiles),
		cmocka_unit_test(a_share_has_wilsons_interval),
		cmocka_unit_test(compact_pinning_fills_cores_then_siblings_then_nodes),
		cmocka_unit_test(spread_pinning_takes_the_nodes_in_turn),
		cmocka_unit_test(the_default_sweep_has_powers_of_two_whole_nodes_and_all_cpus),
		cmocka_unit_test(a_round_pins_its_threads_and_gives_idle_ones_one_operation),
		cmocka_unit_test(a_thread_that_cannot_join_cancels_the_round),
		cmocka_unit_test(names_stay_inside_their_quotes_in_a_plot_script),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
