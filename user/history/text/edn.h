/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* EDN values, and what else Clojure prints. Each call gives 0 or a negative errno. */
#ifndef CMON_HISTORY_TEXT_EDN_H
#define CMON_HISTORY_TEXT_EDN_H

#include "history/text/text.h"

/* Skips white space, commas, comments and discarded values. */
int cmon_edn_space(struct cmon_text *text);

/* The same, and tags, which mean nothing here. */
int cmon_edn_tags(struct cmon_text *text);

/* Reads the next value; if @value is NULL, only skips it. */
int cmon_edn_value(struct cmon_text *text, struct cmon_value *value);

/* Where the keyword, symbol or number at @at ends. */
const char *cmon_edn_token_end(const char *at, const char *end);

/* The value of a text that holds exactly one. */
int cmon_edn_parse(struct cmon_history *history, const char *data, size_t size,
		   struct cmon_value *value, struct cmon_error *error);

/* Reads the string whose quote is at the place; if @value is NULL, only skips it. */
int cmon_edn_string(struct cmon_text *text, struct cmon_value *value);

#endif
