// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Timelines, windows, escaping and tables. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "report/table.h"
#include "report/timeline.h"
#include "report/window.h"
#include "report/words.h"

enum { MAX_OPS = 120, PAGE = 1000 };

static char *printed;
static size_t printed_size;

static struct term capture(int width, bool utf8)
{
	free(printed);
	return (struct term){ .out = open_memstream(&printed, &printed_size),
			      .width = width,
			      .utf8 = utf8 };
}

static void add(struct cmon_history *history, uint64_t call, uint64_t ret)
{
	struct cmon_op op = {
		.call = call,
		.ret = ret,
		.method = CMON_WRITE,
		.outcome = ret == CMON_NEVER ? CMON_PENDING : CMON_DONE,
	};

	assert_int_equal(cmon_history_add(history, &op), 0);
}

/* Where a reader sees a bar, counting each page as PAGE columns. */
struct bar {
	long from, to;
};

static void read_bars(struct bar *bars, int width)
{
	long page = 0;

	for (char *rest = printed, *line; (line = strsep(&rest, "\n"));) {
		const char *start, *end = line + strlen(line) - 1;
		long id = strtol(line, NULL, 10);

		assert_in_range(strlen(line), 0, width);
		page += PAGE * !!strstr(line, "continued");
		if (!id)
			continue;
		start = strpbrk(strstr(line, "write(0)") + strlen("write(0)") +
					(strstr(line, "pending") ? strlen(" -> pending") : 0),
				"|-");
		if (!bars[id - 1].from)
			bars[id - 1].from = page + (start - line);
		bars[id - 1].to = *end == '|' ? page + (end - line) : INT32_MAX;
	}
}

static void a_bar_is_left_of_another_exactly_when_it_precedes(void **state)
{
	srand48(1);
	for (int trial = 0; trial < 300; trial++) {
		struct term term = capture(60 + (int)(lrand48() % 60), false);
		struct cmon_history *history = cmon_history_new();
		size_t count = 1 + lrand48() % MAX_OPS;
		struct bar bars[MAX_OPS] = {};
		struct rows rows;

		for (size_t i = 0; i < count; i++) {
			uint64_t call = lrand48() % (3 * count), kind = lrand48() % 20;

			add(history, call,
			    kind ? call + lrand48() % (kind == 1 ? 300 : 4) : CMON_NEVER);
		}
		assert_int_equal(rows_select(&rows, history, NULL, NULL), 0);
		assert_int_equal(timeline_print(&term, &rows), 0);
		fclose(term.out);
		read_bars(bars, term.width);
		for (size_t a = 0; a < count; a++) {
			assert_true(bars[a].from > 0);
			for (size_t b = 0; b < count; b++)
				assert_int_equal(bars[a].to < bars[b].from,
						 history->ops[a].ret < history->ops[b].call);
		}
		free(rows.row);
		cmon_history_free(history);
	}
}

static void assert_put(bool utf8, const char *text, const char *expected, int columns)
{
	struct term term = capture(80, utf8);

	term_put(&term, text);
	fclose(term.out);
	assert_string_equal(printed, expected);
	assert_int_equal(term_measure(&term, text), columns);
}

static void text_cannot_steer_the_terminal(void **state)
{
	assert_put(true, "\033[2J\r\n\177", "\\x1b[2J\\x0d\\x0a\\x7f", 19);
	assert_put(true, "\xc2\x9b", "\\u009b", 6);
	assert_put(true, "\xe2\x80\xae", "\\u202e", 6);
	assert_put(true, "\xff\xe2\x80", "\\xff\\xe2\\x80", 12);
}

static void wide_characters_are_measured_or_escaped(void **state)
{
	assert_put(true, "é队列", "é队列", 5);
	assert_put(false, "é\U0001f600", "\\u00e9\\U0001f600", 16);
}

static void paragraphs_break_at_spaces_and_within_long_words(void **state)
{
	struct term term = capture(14, false);

	term_paragraph(&term, TERM_BOLD, "one two three 0123456789abc");
	fclose(term.out);
	assert_string_equal(printed, "  one two\n  three\n  0123456789\n  abc\n");
}

static const char *table(enum table_format format)
{
	static const struct table_column columns[] = { { "name", "name", 0 },
						       { "cost", "ns", 1 },
						       {} };
	json_auto_t *rows = json_pack("[{s:s s:f} {s:s s:f} {s:s}]", "name", "=A1", "cost", -2.0,
				      "name", "a,\"b\"", "cost", 100.26, "name", "c");
	struct term term = capture(80, false);

	table_print(term.out, format, columns, rows);
	fclose(term.out);
	return printed;
}

static void tables_align_numbers_to_the_right(void **state)
{
	assert_string_equal(table(TABLE_TEXT), "name      ns\n=A1     -2.0\na,\"b\"  100.3\nc\n");
}

static void csv_quotes_text_and_holds_no_formula(void **state)
{
	assert_string_equal(table(TABLE_CSV),
			    "name,cost\n\"'=A1\",-2.0\n\"a,\"\"b\"\"\",100.26\nc,\n");
}

static void any_bytes_make_a_json_string(void **state)
{
	json_auto_t *string = report_json_string("é\xff\xe2\x80z");

	assert_string_equal(json_string_value(string), "é\uFFFD\uFFFD\uFFFDz");
}

static void a_window_holds_the_evidence_and_what_overlaps_it(void **state)
{
	enum { COUNT = 30000, EARLY = 9000, CULPRIT = 20000, LONG_RUNNING = 5 };
	struct row evidence[] = { { 0, EARLY, ROW_MARKED },
				  { 0, CULPRIT, ROW_MARKED | CMON_MARK_CULPRIT } };
	struct cmon_history *history = cmon_history_new();
	struct rows all, marked = { history, evidence, 2 };
	size_t shown = 0;

	for (uint64_t i = 0; i < COUNT; i++)
		add(history, 2 * i, i == LONG_RUNNING ? 2ULL * COUNT : 2 * i + 1);
	assert_int_equal(rows_select(&all, history, NULL, NULL), 0);
	window_choose(&all, &marked);
	for (size_t i = 0; i < COUNT; i++)
		shown += !!(all.row[i].marks & ROW_SHOWN);
	assert_int_equal(shown, WINDOW_SIZE);
	assert_int_equal(all.row[CULPRIT].marks, ROW_SHOWN | ROW_MARKED | CMON_MARK_CULPRIT);
	assert_int_equal(all.row[EARLY].marks, ROW_SHOWN | ROW_MARKED);
	assert_int_equal(all.row[EARLY + 100].marks, ROW_SHOWN);
	assert_int_equal(all.row[CULPRIT - 500].marks, ROW_SHOWN);
	assert_int_equal(all.row[LONG_RUNNING].marks, ROW_SHOWN);
	assert_int_equal(all.row[(EARLY + CULPRIT) / 2].marks, 0);
	free(all.row);
	cmon_history_free(history);
}

/* The note on two operations in a row, of which the second may be left open. */
static const char *note(enum cmon_variant variant, bool finish)
{
	struct cmon_options options = { .variant = variant,
					.backend = CMON_EMBEDDED,
					.capacity = 4 };
	static char text[WORDS_SIZE];
	struct cmon_history *history;
	struct rows rows;
	struct cmon *mon;
	int64_t id;

	assert_int_equal(cmon_open(&mon, &options), 0);
	assert_int_equal(cmon_respond(mon, cmon_invoke(mon, CMON_READ, 0, 0, 0), CMON_DONE, 0), 0);
	id = cmon_invoke(mon, CMON_READ, 0, 0, 0);
	if (finish)
		assert_int_equal(cmon_respond(mon, id, CMON_DONE, 0), 0);
	assert_int_equal(cmon_history_capture(&history, mon), 0);
	assert_int_equal(rows_select(&rows, history, NULL, NULL), 0);
	words_derived(&rows, text);
	free(rows.row);
	cmon_history_free(history);
	cmon_close(mon);
	return text;
}

static void only_a_precedence_that_collect_does_not_report_is_called_derived(void **state)
{
	assert_non_null(strstr(note(CMON_COLLECT, false), "views: 0.0 before 0.1."));
	assert_string_equal(note(CMON_COLLECT, true), "");
	assert_string_equal(note(CMON_FAINC, false), "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_bar_is_left_of_another_exactly_when_it_precedes),
		cmocka_unit_test(text_cannot_steer_the_terminal),
		cmocka_unit_test(wide_characters_are_measured_or_escaped),
		cmocka_unit_test(paragraphs_break_at_spaces_and_within_long_words),
		cmocka_unit_test(tables_align_numbers_to_the_right),
		cmocka_unit_test(csv_quotes_text_and_holds_no_formula),
		cmocka_unit_test(any_bytes_make_a_json_string),
		cmocka_unit_test(a_window_holds_the_evidence_and_what_overlaps_it),
		cmocka_unit_test(only_a_precedence_that_collect_does_not_report_is_called_derived),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
