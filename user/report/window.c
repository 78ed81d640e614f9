// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Chooses the part of a long history that a page shows. */
#include "report/window.h"

struct window {
	struct rows *all;
	size_t shown;
};

static void show(struct window *window, struct row *row)
{
	if (window->shown == WINDOW_SIZE || row->marks & ROW_SHOWN)
		return;
	row->marks |= ROW_SHOWN;
	window->shown++;
}

static void show_around(struct window *window, size_t place, size_t count)
{
	struct rows near = rows_around(window->all, place, count);

	for (size_t i = 0; i < near.count; i++)
		show(window, &near.row[i]);
}

/* What began long before the culprit and was still running is no neighbour, but is context. */
static void show_still_running(struct window *window, size_t culprit)
{
	size_t limit = window->shown + WINDOW_SIZE / 8;
	struct rows *all = window->all;

	for (size_t i = culprit; i-- > 0 && window->shown < limit;)
		if (rows_end(all, i) >= all->row[culprit].call)
			show(window, &all->row[i]);
}

void window_choose(struct rows *all, const struct rows *marked)
{
	struct window window = { .all = all };
	size_t culprit, share;
	struct rows kept;

	if (!marked->count) {
		show_around(&window, 0, WINDOW_SIZE);
		return;
	}
	culprit = rows_culprit(marked);
	for (size_t i = 0; i < marked->count; i++)
		all->row[rows_find(all, marked->row[i].index)].marks = marked->row[i].marks;
	kept = rows_around(marked, culprit, WINDOW_SIZE / 2);
	for (size_t i = 0; i < kept.count; i++)
		show(&window, &all->row[rows_find(all, kept.row[i].index)]);

	culprit = rows_find(all, marked->row[culprit].index);
	show_still_running(&window, culprit);
	share = (WINDOW_SIZE - window.shown) / 2 / (kept.count + 1);
	for (size_t i = 0; i < kept.count; i++)
		show_around(&window, rows_find(all, kept.row[i].index), share);
	for (size_t count = 1; count <= WINDOW_SIZE && window.shown < WINDOW_SIZE; count++)
		show_around(&window, culprit, count);
}
