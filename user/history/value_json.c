// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Values as JSON. What JSON cannot say goes in an object with one member, named for its type. */
#include <string.h>

#include "history/describe.h"
#include "history/number.h"
#include "history/value.h"

/* A keyword may go out as a string so long as no string has the same letters. */
static bool passes_for_string(const struct cmon_history *history, const struct cmon_atom *atom)
{
	struct cmon_value twin;

	return atom->type == CMON_ATOM_STRING ||
	       (atom->type == CMON_ATOM_KEYWORD &&
		!cmon_atom_find(history, CMON_ATOM_STRING, atom->text, atom->size, &twin));
}

static json_t *literal_json(const struct cmon_atom *atom)
{
	double real;

	if (!strcmp(atom->text, "true") || !strcmp(atom->text, "false"))
		return json_boolean(atom->text[0] == 't');
	if (cmon_number_real(atom->text, atom->size, &real))
		return json_real(real);
	return json_pack("{ss}", CMON_JSON_LITERAL, atom->text);
}

static json_t *array_json(const struct cmon_history *history, const struct cmon_atom *atom)
{
	json_t *array = json_array();

	for (size_t i = 0; i < atom->size; i++) {
		if (json_array_append_new(array, cmon_value_json(history, atom->items[i]))) {
			json_decref(array);
			return NULL;
		}
	}
	return array;
}

static json_t *map_json(const struct cmon_history *history, const struct cmon_atom *atom)
{
	const struct cmon_atom *key;
	json_t *object;

	for (size_t i = 0; i < atom->size; i += 2) {
		key = cmon_atom(history, atom->items[i]);
		if (!key || !passes_for_string(history, key) || key->text[0] == '#' ||
		    strlen(key->text) != key->size)
			return json_pack("{so}", CMON_JSON_MAP, array_json(history, atom));
	}
	object = json_object();
	for (size_t i = 0; i < atom->size; i += 2) {
		if (json_object_set_new(object, cmon_atom(history, atom->items[i])->text,
					cmon_value_json(history, atom->items[i + 1]))) {
			json_decref(object);
			return NULL;
		}
	}
	return object;
}

json_t *cmon_value_json(const struct cmon_history *history, struct cmon_value value)
{
	const struct cmon_atom *atom = cmon_atom(history, value);

	if (!atom)
		return value.kind == CMON_NIL ? json_null() : json_integer(value.bits);
	if (passes_for_string(history, atom))
		return json_stringn(atom->text, atom->size);
	switch (atom->type) {
	case CMON_ATOM_KEYWORD:
		return json_pack("{ss+}", CMON_JSON_LITERAL, ":", atom->text);
	case CMON_ATOM_LITERAL:
		return literal_json(atom);
	case CMON_ATOM_SET:
		return json_pack("{so}", CMON_JSON_SET, array_json(history, atom));
	case CMON_ATOM_MAP:
		return map_json(history, atom);
	default:
		return array_json(history, atom);
	}
}
