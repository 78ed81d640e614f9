/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* UTF-8, and bringing other encodings and line ends to it. */
#ifndef CMON_HISTORY_UTF8_H
#define CMON_HISTORY_UTF8_H

#include "history/history.h"

/* The length of the character at @at, which is below @end; 0 if it is malformed. */
size_t cmon_utf8_read(const char *at, const char *end, uint32_t *code);

/* Writes one to four bytes and returns their number; 0 if @code is no character. */
size_t cmon_utf8_write(char *out, uint32_t code);

bool cmon_utf8_valid(const char *text, size_t size);

/* The character that two UTF-16 units make, or 0 if they are no surrogate pair. */
uint32_t cmon_utf16_pair(uint32_t high, uint32_t low);

/* Whether a file that opens with these bytes is in UTF-16 or UTF-32. */
bool cmon_utf8_is_wide(const char *data, size_t size);

/*
 * Points @data and @size at the same text in UTF-8, without byte-order mark and
 * with a newline after each line. If that takes a copy, @copy receives it for
 * free(), even on failure. 0 or a negative errno.
 */
int cmon_utf8_decode(const char **data, size_t *size, char **copy, struct cmon_error *error);

#endif
