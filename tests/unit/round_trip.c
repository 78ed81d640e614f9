// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Compares two histories by everything that a verdict may depend on. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "history/describe.h"
#include "history/utf8.h"
#include "history/value.h"
#include "round_trip.h"

struct pair {
	const struct cmon_history *source;
	const struct cmon_history *copy;
};

char *export_text(struct cmon_history *history, enum cmon_export_format format, size_t *size)
{
	char *text = NULL;
	FILE *out = open_memstream(&text, size);

	if (!out || cmon_export(out, history, format) || fclose(out))
		abort();
	return text;
}

static bool same_value(const struct pair *pair, struct cmon_value a, struct cmon_value b);

/* Sets and maps are sorted by atom number, which differs between histories. */
static bool has_item(const struct pair *pair, const struct cmon_atom *atom,
		     const struct cmon_value *item, size_t width)
{
	for (size_t i = 0; i < atom->size; i += width)
		if (same_value(pair, item[0], atom->items[i]) &&
		    (width == 1 || same_value(pair, item[1], atom->items[i + 1])))
			return true;
	return false;
}

static bool same_value(const struct pair *pair, struct cmon_value a, struct cmon_value b)
{
	const struct cmon_atom *x = cmon_atom(pair->source, a), *y = cmon_atom(pair->copy, b);
	struct cmon_value twin;
	size_t width;

	if (!x || !y)
		return !x && !y && cmon_value_equal(a, b);
	if (x->size != y->size)
		return false;
	/* JSON makes a string of a keyword, which is harmless unless there is such a string. */
	if (x->type != y->type &&
	    (x->type != CMON_ATOM_KEYWORD || y->type != CMON_ATOM_STRING ||
	     cmon_atom_find(pair->copy, CMON_ATOM_KEYWORD, x->text, x->size, &twin)))
		return false;
	if (x->type <= CMON_ATOM_LITERAL)
		return !memcmp(x->text, y->text, x->size);
	width = x->type == CMON_ATOM_MAP ? 2 : 1;
	for (size_t i = 0; i < x->size; i += width)
		if (x->type == CMON_ATOM_VECTOR ? !same_value(pair, x->items[i], y->items[i]) :
						  !has_item(pair, y, &x->items[i], width))
			return false;
	return true;
}

static const char *op_difference(const struct pair *pair, const struct cmon_op *a,
				 const struct cmon_op *b)
{
	const char *x = cmon_method_name(pair->source, a->method);
	const char *y = cmon_method_name(pair->copy, b->method);

	if (x && y ? strcmp(x, y) != 0 : a->method != b->method)
		return "a method";
	if (a->outcome != b->outcome)
		return "an outcome";
	for (enum cmon_field field = CMON_KEY; field <= CMON_RESULT; field++)
		if ((field != CMON_RESULT || a->outcome != CMON_PENDING) &&
		    !same_value(pair, cmon_op_value(a, field), cmon_op_value(b, field)))
			return "a field";
	return NULL;
}

static bool same_name(const char *a, const char *b)
{
	return !cmon_utf8_valid(a, strlen(a)) || !strcmp(a, b);
}

static const char *header_difference(const struct pair *pair)
{
	const struct cmon_history *a = pair->source, *b = pair->copy;

	if (a->count != b->count)
		return "the number of operations";
	if (cmon_history_from_monitor(a) != cmon_history_from_monitor(b) ||
	    a->variant != b->variant || a->placement != b->placement)
		return "the monitor";
	if (a->defects != b->defects || MIN(a->refused, INT64_MAX) != b->refused)
		return "the defects";
	if (!same_name(a->model, b->model) || !same_name(a->subject, b->subject) ||
	    MIN(a->capacity, INT64_MAX) != b->capacity)
		return "the object";
	if (a->has_initial != b->has_initial ||
	    (a->has_initial && !same_value(pair, (struct cmon_value){ a->initial, a->initial_kind },
					   (struct cmon_value){ b->initial, b->initial_kind })))
		return "the initial value";
	return NULL;
}

static int by_call(const void *a, const void *b, void *data)
{
	const struct cmon_op *ops = data, *x = ops + *(const size_t *)a,
			     *y = ops + *(const size_t *)b;

	if (x->call != y->call)
		return x->call < y->call ? -1 : 1;
	return (x > y) - (x < y);
}

static bool precedes(const struct cmon_op *a, const struct cmon_op *b)
{
	return MAX(a->call, a->ret) < b->call;
}

const char *history_difference(const struct cmon_history *source, const struct cmon_history *copy)
{
	const struct pair pair = { source, copy };
	const char *difference = header_difference(&pair);
	size_t count = source->count, *order = calloc(count + 1, sizeof(*order));

	if (!order)
		abort();
	for (size_t i = 0; i < count; i++)
		order[i] = i;
	qsort_r(order, count, sizeof(*order), by_call, source->ops);
	for (size_t i = 0; !difference && i < count; i++) {
		const struct cmon_op *op = &source->ops[order[i]];

		difference = op_difference(&pair, op, &copy->ops[i]);
		for (size_t j = 0; j < count; j++)
			if (precedes(op, &source->ops[order[j]]) !=
			    precedes(&copy->ops[i], &copy->ops[j]))
				difference = "the order";
	}
	free(order);
	return difference;
}
