// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The end of a stress run: its files, and its result for people or for scripts. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/stress.h"
#include "history/cmon.h"
#include "history/method.h"
#include "history/print.h"
#include "lib/names.h"
#include "report/report.h"
#include "report/table.h"

#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/"
#define MAX_NAMESAKES 10000
/* A race comes by luck, so a command to try it again allows this many times what it took. */
#define RETRY_FACTOR 10

struct ending {
	const struct stress_run *run;
	const struct hunt *hunt;
	const struct round *round;
	struct report report;
	char saved[PATH_MAX]; /* empty if no history was saved */
	bool drawn;
	bool failed; /* a file that was asked for could not be written */
};

static const char *const fate_names[] = { [FATE_CRASH] = "crash", [FATE_HANG] = "hang" };

/* Takes a name that nothing has, by creating the file. 0 or a negative errno. */
static int save_anew(struct ending *ending, const char *folder)
{
	char stem[CMON_NAME_SIZE];
	int fd = -1, err;

	snprintf(stem, sizeof(stem), "%s", ending->run->subject.name);
	for (char *at = stem; *at; at++)
		if (!strchr(PLAIN, *at) || (at == stem && *at == '-'))
			*at = '_';
	for (int n = 1; fd < 0; n++) {
		snprintf(ending->saved, PATH_MAX, "%s%s%s-%d.cmon", folder, *folder ? "/" : "",
			 stem, n);
		fd = open(ending->saved, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		if (fd < 0 && (errno != EEXIST || n == MAX_NAMESAKES))
			return -errno;
	}
	close(fd);
	err = cmon_history_save(ending->round->history, ending->saved);
	if (err)
		unlink(ending->saved);
	return err;
}

/* A finding may not come again, so it is saved somewhere even if -o has failed. */
static void save_history(struct ending *ending)
{
	const char *output = ending->run->output, *temporary = getenv("TMPDIR");
	int err = output ? cmon_history_save(ending->round->history, output) : 0;

	if (output && !err) {
		snprintf(ending->saved, PATH_MAX, "%s", output);
		return;
	}
	if (err) {
		cli_warn("cannot write to '%s': %s", output, strerror(-err));
		ending->failed = true;
	}
	if (!round_is_finding(ending->round) || !save_anew(ending, ""))
		return;
	err = save_anew(ending, temporary && *temporary ? temporary : "/tmp");
	if (err) {
		cli_warn("cannot save the history here or as '%s': %s; name a file with -o",
			 ending->saved, strerror(-err));
		ending->saved[0] = '\0';
	}
}

static void draw_page(struct ending *ending)
{
	const char *path = ending->run->html;
	int err = path ? report_html(path, &ending->report) : 0;

	ending->drawn = path && !err;
	if (err) {
		cli_warn("cannot write to '%s': %s", path, strerror(-err));
		ending->failed = true;
	}
}

/* As a shell reads it back, and with no control character in it. */
static void put_word(FILE *out, const char *word)
{
	if (!word[strspn(word, PLAIN)]) {
		fputs(word, out);
		return;
	}
	fputs("$'", out);
	for (const unsigned char *at = (const unsigned char *)word; *at; at++)
		if (*at < ' ' || *at > '~' || *at == '\'' || *at == '\\')
			fprintf(out, "\\%03o", *at);
		else
			fputc(*at, out);
	fputc('\'', out);
}

static void put_option(FILE *out, const char *option, const char *value)
{
	if (!value)
		return;
	fprintf(out, " %s ", option);
	put_word(out, value);
}

/* A command whose first round has the seed @seed; 0 leaves @threads or @ops to that seed. */
static char *command_for(const struct stress_run *run, uint32_t threads, uint32_t ops,
			 uint64_t seed)
{
	const struct runner *runner = &run->hunt.runner;
	double seconds = ceil(RETRY_FACTOR * run->hunt.search.seconds);
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		cli_fail("out of memory");
	fputs("causalmon stress ", out);
	put_word(out, run->word);
	if (runner->variant != CMON_FAINC)
		fprintf(out, " --variant %s", cmon_variant_names[runner->variant]);
	if (run->backend_given)
		fprintf(out, " --backend %s", cmon_backend_names[runner->backend]);
	put_option(out, "--disturb", run->disturb);
	if (threads)
		fprintf(out, " --threads %u", threads);
	if (ops)
		fprintf(out, " --ops %u", ops);
	fprintf(out, " --seed %" PRIu64, seed);
	if (seconds > STRESS_SECONDS)
		fprintf(out, " --time %.0f", seconds);
	put_option(out, "--hang-time", run->hang_time);
	put_option(out, "--check-time", run->check_time);
	if (fclose(out))
		cli_fail("out of memory");
	return text;
}

static char *run_command(const struct stress_run *run)
{
	const struct shape *shape = &run->hunt.runner.shape;

	return command_for(run, shape->threads, shape->ops, run->hunt.seed);
}

static char *round_command(const struct stress_run *run)
{
	const struct plan *plan = &run->hunt.round.plan;

	return command_for(run, plan->threads, plan->ops, plan->seed);
}

static const char *plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}

static void print_mishap(const struct ending *ending)
{
	const struct mishap *mishap = &ending->round->mishap;
	struct cmon_printer out = { .file = stdout };

	cmon_print_escaped(&out, ending->report.name, strlen(ending->report.name));
	printf(": %s (%s, %s)\n%s\n", fate_names[mishap->fate],
	       ending->run->subject.info.model.name, ending->report.scope, mishap->cause);
	report_print_in_flight(stdout, ending->round->history);
}

static void print_finding(const struct ending *ending)
{
	const struct hunt *hunt = ending->hunt;
	char *again = run_command(ending->run), *smallest = round_command(ending->run);
	size_t size = ending->round->history->count;

	printf("Found after %.2f s, in a round of %zu operation%s", hunt->search.seconds,
	       hunt->first_size, plural(hunt->first_size));
	if (size != hunt->first_size)
		printf("; shown from one of %zu", size);
	printf(".\nSeed:       %" PRIu64 " (%s on %s)\n", hunt->seed,
	       cmon_variant_names[hunt->runner.variant], cmon_backend_names[hunt->runner.backend]);
	printf("Run again:  %s\nThis round: %s\n", again, smallest);
	free(again);
	free(smallest);
}

static void print_totals(const struct hunt *hunt)
{
	const struct tally *search = &hunt->search;

	if (hunt->undecided)
		printf("The checker could not decide %" PRIu64 " of %" PRIu64
		       " round%s, and found no violation in the rest.\n"
		       "Shorter rounds (--ops), fewer threads or a longer --check-time may help.\n",
		       hunt->undecided, search->rounds, plural(search->rounds));
	printf("%.2f s, %.0f operations a second; %s on %s, seed %" PRIu64 "%s\n", search->seconds,
	       (double)search->operations / search->seconds,
	       cmon_variant_names[hunt->runner.variant], cmon_backend_names[hunt->runner.backend],
	       hunt->seed, crew_interrupted ? "; interrupted" : "");
}

static void print_file(const char *label, const char *path)
{
	printf("%-12s", label);
	put_word(stdout, path);
	putchar('\n');
}

static void print_text(struct ending *ending)
{
	const struct tally *search = &ending->hunt->search;
	char scope[96];

	snprintf(scope, sizeof(scope), "%" PRIu64 " operation%s in %" PRIu64 " round%s",
		 search->operations, plural(search->operations), search->rounds,
		 plural(search->rounds));
	ending->report.scope = scope;
	if (ending->round->result)
		report_print(stdout, &ending->report);
	else
		print_mishap(ending);
	ending->report.scope = NULL;
	if (round_is_finding(ending->round))
		print_finding(ending);
	else
		print_totals(ending->hunt);
	if (ending->saved[0])
		print_file("History:", ending->saved);
	if (ending->drawn)
		print_file("Page:", ending->run->html);
}

static json_t *json_tally(const struct tally *tally)
{
	return json_pack("{sIsIsf}", "operations", (json_int_t)tally->operations, "rounds",
			 (json_int_t)tally->rounds, "seconds", tally->seconds);
}

static void add_finding(json_t *object, const struct ending *ending)
{
	const struct round *round = ending->round;
	char *command = round_command(ending->run);

	if (!round->result)
		json_object_update_new(
			object, json_pack("{ssssssso}", "verdict", fate_names[round->mishap.fate],
					  "model", ending->run->subject.info.model.name,
					  "explanation", round->mishap.cause, "in_flight",
					  report_json_in_flight(round->history)));
	json_object_set_new(object, "command", report_json_string(command));
	json_object_set_new(object, "shrink", json_tally(&ending->hunt->shrink));
	free(command);
}

static void print_json(const struct ending *ending)
{
	const struct hunt *hunt = ending->hunt;
	json_t *object =
		json_pack("{sosssssI}", "subject", report_json_string(ending->run->subject.name),
			  "variant", cmon_variant_names[hunt->runner.variant], "backend",
			  cmon_backend_names[hunt->runner.backend], "seed", (json_int_t)hunt->seed);

	if (!object)
		cli_fail("out of memory");
	if (ending->round->result)
		report_json(object, &ending->report);
	if (round_is_finding(ending->round))
		add_finding(object, ending);
	json_object_update_new(object, json_tally(&hunt->search));
	json_object_set_new(object, "undecided_rounds", json_integer((json_int_t)hunt->undecided));
	if (ending->saved[0])
		json_object_set_new(object, "history", report_json_string(ending->saved));
	table_print_json(stdout, object);
	json_decref(object);
}

static void warn_of_unchecked_methods(const struct stress_run *run)
{
	uint32_t unchecked = run->hunt.called & ~run->hunt.answered;

	for (unsigned int method = 0; method < CMON_NR_METHODS; method++)
		if (unchecked & METHOD_BIT(method))
			cli_warn("%s: every %s returned CMON_ABORTED, so none was checked",
				 run->word, cmon_method_info(method)->name);
}

int stress_report(const struct stress_run *run)
{
	const struct round *round = &run->hunt.round;
	struct ending ending = {
		.run = run,
		.hunt = &run->hunt,
		.round = round,
		.report = { .name = run->subject.name,
			    .history = round->history,
			    .result = round->result,
			    .fate = fate_names[round->mishap.fate],
			    .cause = round->mishap.cause },
	};

	if (!round_is_finding(round))
		warn_of_unchecked_methods(run);
	save_history(&ending);
	draw_page(&ending);
	if (run->json)
		print_json(&ending);
	else
		print_text(&ending);
	if (ending.failed)
		return CLI_ERROR;
	if (round_is_finding(round))
		return CLI_VIOLATION;
	return run->hunt.undecided ? CLI_UNKNOWN : CLI_OK;
}
