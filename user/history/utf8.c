// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Encodings. iconv() is no help here: it loads UTF-16 from a module that small systems lack. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "history/utf8.h"

#define BYTE_ORDER_MARK 0xfeff

struct encoding {
	size_t unit;
	bool big_endian;
};

static bool is_character(uint32_t code)
{
	return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
}

size_t cmon_utf8_read(const char *at, const char *end, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	unsigned char lead = *at;
	size_t size = lead >= 0xf0 ? 4 : 2 + (lead >= 0xe0);

	*code = lead;
	if (lead < 0x80)
		return 1;
	if (lead < 0xc0 || lead >= 0xf8 || (size_t)(end - at) < size)
		return 0;
	*code &= 0x7fU >> size;
	for (size_t i = 1; i < size; i++) {
		if ((at[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (at[i] & 0x3f);
	}
	return *code >= least[size] && is_character(*code) ? size : 0;
}

size_t cmon_utf8_write(char *out, uint32_t code)
{
	static const unsigned char lead[] = { 0, 0, 0xc0, 0xe0, 0xf0 };
	size_t size = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	if (!is_character(code))
		return 0;
	for (size_t i = size - 1; i; i--, code >>= 6)
		out[i] = (char)(0x80 | (code & 0x3f));
	out[0] = (char)(lead[size] | code);
	return size;
}

bool cmon_utf8_valid(const char *text, size_t size)
{
	const char *end = text + size;
	unsigned char bits = 0;
	uint32_t code;

	for (size_t i = 0; i < size; i++)
		bits |= text[i];
	for (; bits >= 0x80 && text < end; text += size) {
		size = cmon_utf8_read(text, end, &code);
		if (!size)
			return false;
	}
	return true;
}

uint32_t cmon_utf16_pair(uint32_t high, uint32_t low)
{
	if (high >> 10 != 0xd800 >> 10 || low >> 10 != 0xdc00 >> 10)
		return 0;
	return 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff));
}

static uint32_t read_unit(const struct encoding *encoding, const char *at)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < encoding->unit; i++)
		unit = unit << 8 | (uint8_t)at[encoding->big_endian ? i : encoding->unit - 1 - i];
	return unit;
}

/* Every format opens in ASCII, so the first unit tells even without a byte-order mark. */
static const struct encoding *find_wide_encoding(const char *data, size_t size)
{
	static const struct encoding wide[] = {
		{ 4, false }, { 4, true }, { 2, false }, { 2, true }
	};

	for (size_t i = 0; i < sizeof(wide) / sizeof(wide[0]); i++) {
		uint32_t first = size >= wide[i].unit ? read_unit(&wide[i], data) : 0;

		if (first == BYTE_ORDER_MARK || (first >= '\t' && first <= '~'))
			return &wide[i];
	}
	return NULL;
}

bool cmon_utf8_is_wide(const char *data, size_t size)
{
	return find_wide_encoding(data, size);
}

static int narrow(const struct encoding *encoding, const char *data, size_t *size, char *out,
		  struct cmon_error *error)
{
	size_t unit = encoding->unit, used = 0, at;
	uint64_t line = 1;

	for (at = 0; at + unit <= *size; at += unit) {
		uint32_t code = read_unit(encoding, data + at), pair = 0;
		size_t written;

		if (unit == 2 && at + 4 <= *size)
			pair = cmon_utf16_pair(code, read_unit(encoding, data + at + 2));
		written = code ? cmon_utf8_write(out + used, pair ? pair : code) : 0;
		if (!written)
			break;
		used += written;
		at += pair ? 2 : 0;
		line += code == '\n';
	}
	if (at != *size)
		return cmon_error_set(
			error, -EINVAL, line,
			"the file opens like UTF-%zu, but is broken here; save it as UTF-8",
			8 * unit);
	*size = used;
	return 0;
}

/* Whether most lines end in a bare carriage return, going by the start of the text. */
static bool has_bare_returns(const char *data, size_t size)
{
	size_t returns = 0, newlines = 0;

	size = size < 1 << 16 ? size : 1 << 16;
	if (!memchr(data, '\r', size))
		return false;
	for (size_t i = 0; i + 1 < size; i++) {
		returns += data[i] == '\r' && data[i + 1] != '\r' && data[i + 1] != '\n';
		newlines += data[i] == '\n';
	}
	return returns > newlines;
}

int cmon_utf8_decode(const char **data, size_t *size, char **copy, struct cmon_error *error)
{
	const struct encoding *encoding = find_wide_encoding(*data, *size);
	char *text;

	*copy = NULL;
	if (encoding || has_bare_returns(*data, *size)) {
		text = calloc(*size + *size / 2, 1);
		*copy = text;
		if (!text)
			return cmon_error_memory(error);
		if (!encoding)
			memcpy(text, *data, *size);
		else if (narrow(encoding, *data, size, text, error))
			return -EINVAL;
		*data = text;
		if (has_bare_returns(text, *size))
			for (size_t i = 0; i < *size; i++)
				if (text[i] == '\r' && (i + 1 == *size || text[i + 1] != '\n'))
					text[i] = '\n';
	}
	while (*size >= 3 && !memcmp(*data, "\xef\xbb\xbf", 3)) {
		*data += 3;
		*size -= 3;
	}
	return 0;
}
