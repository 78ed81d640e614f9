// SPDX-License-Identifier: GPL-2.0 OR MIT
/* EDN strings and their escapes. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "history/text/edn.h"
#include "history/utf8.h"

#define UNIT_ESCAPE_SIZE 6

/* The first quote from @at that no backslash escapes, or NULL. A quote stands before @at. */
static const char *find_quote(const char *at, const char *end)
{
	for (;; at++) {
		ptrdiff_t backslashes = 0;

		at = memchr(at, '"', end - at);
		if (!at)
			return NULL;
		while (at[-1 - backslashes] == '\\')
			backslashes++;
		if (backslashes % 2 == 0)
			return at;
	}
}

/* The unit that \uXXXX at @at stands for, or a number that is no character. */
static uint32_t read_unit(const char *at, const char *end)
{
	char digits[5] = "";

	if (end - at < UNIT_ESCAPE_SIZE || at[0] != '\\' || at[1] != 'u')
		return UINT32_MAX;
	memcpy(digits, at + 2, 4);
	return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtoul(digits, NULL, 16) :
							       UINT32_MAX;
}

/* Moves past the escape at the place, and returns how many bytes it wrote: 0 if it is bad. */
static size_t unescape_one(struct cmon_text *text, const char *end, char *out)
{
	static const char letters[] = "\"\\/nrtbf", meanings[] = "\"\\/\n\r\t\b\f";
	const char *letter = memchr(letters, text->at[1], sizeof(letters) - 1);
	uint32_t unit = read_unit(text->at, end), pair = 0;
	size_t written;

	if (letter) {
		*out = meanings[letter - letters];
		text->at += 2;
		return 1;
	}
	if (unit != UINT32_MAX)
		pair = cmon_utf16_pair(unit, read_unit(text->at + UNIT_ESCAPE_SIZE, end));
	written = cmon_utf8_write(out, pair ? pair : unit);
	if (written)
		text->at += pair ? 2 * UNIT_ESCAPE_SIZE : UNIT_ESCAPE_SIZE;
	return written;
}

static int unescape(struct cmon_text *text, const char *end, struct cmon_value *value)
{
	char *out = cmon_text_scratch(text, end - text->at);
	size_t size = 0;

	if (!out)
		return -ENOMEM;
	while (text->at < end) {
		size_t written = 1;

		if (*text->at == '\r' && text->at[1] == '\n')
			text->at++;
		if (*text->at == '\\')
			written = unescape_one(text, end, out + size);
		else
			out[size] = *text->at++;
		if (!written)
			return cmon_text_expected(text, "an escape such as \\n, \\\\ or \\u00e9");
		size += written;
	}
	return cmon_intern_text(text->history, CMON_ATOM_STRING, out, size, value);
}

static int string_value(struct cmon_text *text, const char *end, struct cmon_value *value)
{
	size_t size = end - text->at;

	if (!cmon_utf8_valid(text->at, size))
		return cmon_text_fail(text, text->at,
				      "a string is not UTF-8; save the file as UTF-8");
	if (memchr(text->at, '\\', size) || memchr(text->at, '\r', size))
		return unescape(text, end, value);
	return cmon_intern_text(text->history, CMON_ATOM_STRING, text->at, size, value);
}

int cmon_edn_string(struct cmon_text *text, struct cmon_value *value)
{
	const char *quote = find_quote(++text->at, text->end);
	int err = 0;

	if (!quote) {
		text->at = text->end;
		return cmon_text_expected(text, "the quote that ends a string");
	}
	if (value)
		err = string_value(text, quote, value);
	text->at = quote + 1;
	return err;
}
