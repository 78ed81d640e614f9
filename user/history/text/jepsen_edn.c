// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Jepsen's EDN: a map for each entry, bare or in one vector or list. */
#include <string.h>

#include "history/number.h"
#include "history/text/edn.h"
#include "history/text/jepsen.h"

bool cmon_edn_matches(const char *at, const char *end)
{
	return *at == '{' || *at == '[' || *at == '(' || *at == '#';
}

static int read_key(struct cmon_text *text, enum cmon_entry_field *field)
{
	const char *start = text->at;
	char first = cmon_text_peek(text, 0);
	int err;

	*field = CMON_ENTRY_FIELDS;
	if (first == ':') {
		text->at = cmon_edn_token_end(start, text->end);
		*field = cmon_entry_field(start + 1, text->at - start - 1);
		return 0;
	}
	/* Most often the next entry after a missing brace, or the rest of a number like 1,000. */
	if (!first || first == '{' || first == ']' || first == ')' || cmon_is_digit(first))
		return cmon_text_expected(text, "a key or the \"}\" that ends the entry");
	err = cmon_edn_value(text, NULL);
	if (!err && first == '"')
		*field = cmon_entry_field(start + 1, text->at - start - 2);
	return err;
}

/* It may hold anything, as an ignored key may. */
static int read_time(struct cmon_text *text, struct cmon_entry *entry)
{
	int err = cmon_edn_space(text);
	const char *start = text->at;

	if (!err)
		err = cmon_edn_value(text, NULL);
	if (!err)
		entry->time = cmon_number_roughly(start, text->at - start);
	return err;
}

static int read_member(struct cmon_text *text, struct cmon_entry *entry)
{
	const char *key = text->at;
	enum cmon_entry_field field;
	int err = read_key(text, &field);

	if (err)
		return err;
	if (text->at - key == strlen(":time") && !memcmp(key, ":time", strlen(":time")))
		return read_time(text, entry);
	if (field == CMON_ENTRY_FIELDS)
		return cmon_edn_value(text, NULL);
	if (cmon_entry_has(entry, field))
		return cmon_entry_fail(text, "the entry has :%s twice", cmon_entry_names[field]);
	entry->present |= 1U << field;
	return cmon_edn_value(text, &entry->fields[field]);
}

static int read_entry(struct cmon_text *text)
{
	struct cmon_entry entry;
	int err;

	if (cmon_text_peek(text, 0) != '{')
		return cmon_text_expected(text,
					  "an entry such as {:process 0, :type :invoke, :f :read}");
	cmon_text_begin_entry(text);
	text->at++;
	entry.present = 0;
	entry.time = 0;
	err = cmon_edn_space(text);
	while (!err && cmon_text_peek(text, 0) != '}') {
		err = read_member(text, &entry);
		if (!err)
			err = cmon_edn_space(text);
	}
	if (err)
		return err;
	text->at++;
	cmon_text_end_entry(text);
	return cmon_jepsen_take(text, &entry);
}

/* Between entries, other formats' comments are welcome too. */
static int skip_between(struct cmon_text *text)
{
	int err = cmon_edn_space(text);

	while (!err && text->at < text->end && cmon_is_comment(text->at, text->end)) {
		text->at = cmon_line_end(text->at, text->end);
		err = cmon_edn_space(text);
	}
	return err ? err : cmon_edn_tags(text);
}

int cmon_edn_read(struct cmon_text *text)
{
	int err = skip_between(text);
	char opener = cmon_text_peek(text, 0), closer = opener == '[' ? ']' : ')';
	bool enclosed = opener == '[' || opener == '(';

	if (!err && enclosed) {
		text->at++;
		err = skip_between(text);
	}
	while (!err && text->at < text->end && !(enclosed && *text->at == closer)) {
		err = read_entry(text);
		if (!err)
			err = skip_between(text);
	}
	if (err || !enclosed)
		return err;
	if (text->at == text->end)
		return cmon_text_expected(text, "the bracket that ends the history");
	text->at++;
	err = skip_between(text);
	if (!err && text->at < text->end)
		return cmon_text_expected(text, "nothing after the history");
	return err;
}
