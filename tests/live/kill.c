// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Killing a program or its recorder at a random instant, and auditing the file that is left. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <causalmon/check.h>

#include "history/history.h"
#include "workload.h"

/* However late the kill comes, the history stays quick to check. */
enum { WRITERS = 3, MOST_OPS = 20000, MAX_WORDS = 64 };

/* Outlives the victim, so that the file can be held against what its calls returned. */
struct ledger {
	pid_t victim;
	bool recorder_killed;
	struct receipt receipts[WRITERS];
};

struct totals {
	uint64_t operations;
	uint64_t pending;
};

static struct ledger *ledger;
static struct cmon *monitor;

#define PEEK(word) __atomic_load_n(&(word), __ATOMIC_ACQUIRE)

/* A refusal ends it, and only a recorder's death brings one. */
static void *write_until_refused(void *context)
{
	static struct queue queue = { .lock = PTHREAD_MUTEX_INITIALIZER };
	struct receipt *receipt = context;

	for (uint64_t i = 0; !receipt->refused; i++) {
		while (i == MOST_OPS && !PEEK(ledger->recorder_killed))
			usleep(1000);
		queue_step(&queue, monitor, 1 + i * WRITERS + (receipt - ledger->receipts),
			   receipt);
	}
	return NULL;
}

void scene_victim(char **arguments)
{
	pthread_t threads[WRITERS];

	ledger = share(sizeof(*ledger), (int)number_from(arguments[0]));
	monitor = open_monitor();
	__atomic_store_n(&ledger->victim, getpid(), __ATOMIC_RELEASE);
	for (int i = 0; i < WRITERS; i++)
		REQUIRE(!pthread_create(&threads[i], NULL, write_until_refused,
					&ledger->receipts[i]));
	for (int i = 0; i < WRITERS; i++)
		pthread_join(threads[i], NULL);
	cmon_close(monitor);
}

/* Counted in operations, so that kills fall all through a run on a machine of any speed. */
static void wait_for_random_instant(pid_t recorder, const char *path)
{
	uint64_t ops = random() % (1 << random() % 14);

	while (!PEEK(ledger->victim) || access(path, F_OK) ||
	       PEEK(ledger->receipts[0].responses) < ops) {
		REQUIRE(!waitpid(recorder, NULL, WNOHANG));
		usleep(100);
	}
	usleep(random() % 200);
}

/* A call that had not returned may be in the file or not; one that had must be. */
static void require_acknowledged(const struct cmon_history *history, const struct receipt *receipt)
{
	uint64_t invocations = 0, responses = 0;

	REQUIRE(!receipt->refused);
	if (!receipt->invocations)
		return;
	for (size_t i = 0; i < history->count; i++) {
		bool ours = history->ops[i].process == CMON_ID_LANE(receipt->last_id);

		invocations += ours;
		responses += ours && history->ops[i].outcome != CMON_PENDING;
	}
	REQUIRE(invocations == receipt->invocations || invocations == receipt->invocations + 1);
	REQUIRE(responses == receipt->responses || responses == receipt->responses + 1);
}

static void audit(const char *path, bool whole, struct totals *totals)
{
	const struct cmon_check_options options = { .model = "queue" };
	struct cmon_history *history;
	struct cmon_result *result;
	struct cmon_error error;

	if (cmon_history_load(&history, path, NULL, &error) ||
	    cmon_check(&result, history, &options, &error))
		cli_fail("%s: %s", path, error.message);
	REQUIRE(history->defects == (whole ? 0 : CMON_DEFECT_CUT_SHORT));
	/* In a file that is cut short a violation would stand. */
	REQUIRE(cmon_result_verdict(result) == (whole ? CMON_LINEARIZABLE : CMON_UNDECIDED));
	REQUIRE(cmon_result_doubt(result) == (whole ? CMON_DOUBT_NONE : CMON_DOUBT_INCOMPLETE));
	for (int i = 0; whole && i < WRITERS; i++)
		require_acknowledged(history, &ledger->receipts[i]);

	totals->operations += history->count;
	for (size_t i = 0; i < history->count; i++)
		totals->pending += history->ops[i].outcome == CMON_PENDING;
	cmon_result_free(result);
	cmon_history_free(history);
}

static void run_and_kill(char *const *command, const char *path, bool spare_recorder)
{
	pid_t recorder;

	*ledger = (struct ledger){};
	unlink(path);
	recorder = spawn(command);
	wait_for_random_instant(recorder, path);
	REQUIRE(!kill(spare_recorder ? ledger->victim : recorder, SIGKILL));
	REQUIRE(status_of(recorder) == 128 + SIGKILL);
	if (spare_recorder)
		return;
	/* A writer that waited for the dead would hang here. */
	__atomic_store_n(&ledger->recorder_killed, true, __ATOMIC_RELEASE);
	REQUIRE(!status_of(ledger->victim));
}

void scene_kill(char **arguments)
{
	static const char *const targets[] = { "recorder", "program", NULL };
	bool spare_recorder = cli_choice("the target", arguments[0], targets);
	char *path = arguments[2], *self = realpath("/proc/self/exe", NULL), number[16];
	char *command[MAX_WORDS], *tail[] = { "-o", path, "--", self, "victim", number, NULL };
	int fd = memfd_create("ledger", 0), words = 0;
	struct totals totals = {};

	REQUIRE(self && !ftruncate(fd, sizeof(*ledger)) && !prctl(PR_SET_CHILD_SUBREAPER, 1));
	ledger = share(sizeof(*ledger), fd);
	snprintf(number, sizeof(number), "%d", fd);
	for (char **word = arguments + 3; *word && words < MAX_WORDS / 2; word++)
		command[words++] = *word;
	memcpy(command + words, tail, sizeof(tail));

	for (uint64_t runs = number_from(arguments[1]); runs; runs--) {
		run_and_kill(command, path, spare_recorder);
		audit(path, spare_recorder, &totals);
	}
	printf("%ju operations, %ju pending\n", (uintmax_t)totals.operations,
	       (uintmax_t)totals.pending);
	free(self);
}
