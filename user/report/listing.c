// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A history, or a part of one, on a terminal or as JSON Lines. */
#include <errno.h>

#include "history/describe.h"
#include "report/listing.h"
#include "report/table.h"
#include "report/timeline.h"
#include "report/words.h"

static void print_summary(const struct term *term, const char *name,
			  const struct cmon_history *history)
{
	struct report report = { .name = name, .history = history };
	char text[WORDS_SIZE];
	size_t pending = 0;

	for (size_t i = 0; i < history->count; i++)
		pending += history->ops[i].outcome == CMON_PENDING;
	term_put(term, name);
	fputs(": ", term->out);
	term_put(term, words_scope(&report, text));
	if (pending)
		fprintf(term->out, ", %s pending", term_count(pending, text));
	if (*words_origin(history, text))
		fprintf(term->out, " (%s)", text);
	fputc('\n', term->out);
}

static void print_what_is_left(const struct term *term, const struct rows *chosen,
			       const struct rows *part)
{
	size_t next = part->row - chosen->row + part->count;
	char text[WORDS_SIZE], count[TERM_COUNT_SIZE], id[CMON_ID_SIZE];

	if (next == chosen->count)
		return;
	snprintf(text, sizeof(text), "%s more: go on with --from %s, or see them with --all.",
		 term_count(chosen->count - next, count),
		 cmon_id_text(chosen->history, rows_op(chosen, next)->id, id));
	fputc('\n', term->out);
	term_paragraph(term, TERM_DIM, text);
}

int listing_print(FILE *out, const char *name, const struct rows *chosen, const struct rows *part)
{
	const struct cmon_history *history = chosen->history;
	struct term term = term_open(out);

	print_summary(&term, name, history);
	if (history->recorded && history->variant == CMON_COLLECT)
		term_paragraph(&term, TERM_DIM,
			       "These intervals are derived from Collect's views, so a few pairs "
			       "may differ from what 'causalmon order' answers.");
	if (!part->count) {
		if (history->count)
			term_paragraph(&term, TERM_PLAIN, "No operation matches.");
		return 0;
	}
	fputc('\n', out);
	if (timeline_print(&term, part))
		return -ENOMEM;
	print_what_is_left(&term, chosen, part);
	return 0;
}

int listing_print_json(FILE *out, const struct rows *part)
{
	for (size_t i = 0; i < part->count && !ferror(out); i++) {
		json_auto_t *op = cmon_op_json(part->history, rows_op(part, i));

		if (!op)
			return -ENOMEM;
		table_print_json(out, op);
	}
	return 0;
}
