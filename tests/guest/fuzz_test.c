// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Random ioctls, mappings and netlink messages from several threads, while another
 * scribbles over every writable mapping. The kernel's detectors are the main judge.
 * CAUSALMON_SEED fixes each thread's choices, though not how they interleave.
 */
#include "fuzz.h"
#include "kernel_writer.h"
#include "snapshot.h"

enum { NR_FUZZERS = 3 };

static struct fuzzer fuzzers[NR_FUZZERS];
static unsigned int running;

static void close_something(uint64_t *random)
{
	unsigned int lane = random_below(random, NR_LANES);

	close(random_below(random, 4) ? LANE_FD(lane) : DRAIN_FD(lane % NR_MONITORS));
}

static void step(struct fuzzer *fuzzer)
{
	uint64_t *random = &fuzzer->random;

	switch (random_below(random, 100)) {
	case 0 ... 7:
		fuzz_mapping(fuzzer);
		break;
	case 8 ... 10:
		fuzz_netlink(fuzzer);
		break;
	case 11 ... 12:
		close_something(random);
		break;
	case 13:
		if (!random_below(random, 4))
			kernel_writer_record(fuzzer->kernel_writer,
					     MONITOR_FD(random_below(random, NR_MONITORS)),
					     &running);
		break;
	default:
		fuzz_ioctl(fuzzer);
	}
}

static bool has_reached_everything(const struct fuzzer *fuzzer)
{
	for (int i = 0; i < NR_COMMANDS; i++)
		if (!fuzzer->successes[i])
			return false;
	return fuzzer->writable_maps && fuzzer->netlink_replies;
}

static void *run_fuzzer(void *argument)
{
	unsigned int steps = scale(1500, 100000);

	for (unsigned int i = 0; i < steps || !has_reached_everything(argument); i++) {
		assert_true(i < 50 * steps);
		step(argument);
	}
	__atomic_fetch_sub(&running, 1, __ATOMIC_RELAXED);
	return NULL;
}

static void interrupt(int signal)
{
}

static void report(unsigned int scribbles)
{
	for (int i = 0; i < NR_COMMANDS; i++) {
		unsigned int successes = 0;

		for (int fuzzer = 0; fuzzer < NR_FUZZERS; fuzzer++)
			successes += fuzzers[fuzzer].successes[i];
		print_message("%s succeeded %u times\n", commands[i].name, successes);
	}
	print_message("%u mappings were scribbled over\n", scribbles);
}

static void fuzz(uint64_t seed)
{
	pthread_t threads[NR_FUZZERS];
	unsigned int scribbles = 0;

	running = NR_FUZZERS;
	MUST(sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = interrupt }, NULL));
	for (int i = 0; i < NR_FUZZERS; i++) {
		fuzzers[i].random = random_word(&seed);
		fuzzers[i].kernel_writer = kernel_writer_open();
		MUST(genl_open(&fuzzers[i].genl));
	}
	MUST(genl_listen(&fuzzers[0].genl));
	for (int i = 0; i < NR_FUZZERS; i++)
		threads[i] = start_thread(run_fuzzer, &fuzzers[i]);

	for (unsigned int round = 0; __atomic_load_n(&running, __ATOMIC_RELAXED); round++) {
		scribbles += fuzz_scribble(&seed);
		/* A writer may be waiting for a reader that is itself. */
		pthread_kill(threads[round % NR_FUZZERS], SIGUSR1);
		usleep(2000);
	}
	for (int i = 0; i < NR_FUZZERS; i++)
		pthread_join(threads[i], NULL);
	report(scribbles);
	assert_true(scribbles > 0);
	fflush(stdout);
}

static void no_call_hurts_the_kernel_or_a_bystander(void **state)
{
	uint64_t seed = strtoull(getenv("CAUSALMON_SEED") ?: "1", NULL, 0);
	struct monitor bystander = MONITOR();
	struct lane lane = join(&bystander, 0);
	struct snapshot before;

	record(lane, 2);
	before = snapshot_take(&bystander);
	/* A spoilt capacity must not make one join take minutes. */
	MUST(write_file(PARAMETERS "/max_user_mib", "4"));
	if (in_child()) {
		fuzz(seed);
		_exit(0);
	}
	MUST(write_file(PARAMETERS "/max_user_mib", "0"));
	assert_true(snapshot_holds(&bystander, &before, 0));
	assert_int_equal(precedes(&bystander, 0, record(lane, 1)), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = { TEST(no_call_hurts_the_kernel_or_a_bystander) };

	return cmocka_run_group_tests(tests, kernel_writer_load, kernel_writer_unload);
}
