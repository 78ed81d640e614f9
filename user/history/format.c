// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Tells the formats apart by content, and runs the reader that fits. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "history/cmon.h"
#include "history/input.h"
#include "history/text/jepsen.h"
#include "history/utf8.h"

#define KNOWN_FLAGS (CMON_LOAD_INDEPENDENT | CMON_LOAD_VERBATIM)

struct format {
	bool (*matches)(const char *at, const char *end);
	int (*read)(struct cmon_text *text);
	bool jepsen;
};

enum { JSON, EDN, LOG, FASTLIN, NR_FORMATS };

static const struct format formats[NR_FORMATS] = {
	[JSON] = { cmon_json_matches, cmon_json_read, true },
	[EDN] = { cmon_edn_matches, cmon_edn_read, true },
	[LOG] = { cmon_log_matches, cmon_log_read, true },
	[FASTLIN] = { cmon_fastlin_matches, cmon_fastlin_read, false },
};

/* Leaves the place at the first line that is no comment. */
static const struct format *find_format(struct cmon_text *text)
{
	const char *top = text->at;

	while (text->at < text->end) {
		if (cmon_is_blank(*text->at) || *text->at == '\n' || *text->at == '\f')
			text->at++;
		else if (cmon_is_comment(text->at, text->end))
			text->at = cmon_line_end(text->at, text->end);
		else
			break;
	}
	for (size_t i = 0; text->at < text->end && i < NR_FORMATS; i++)
		if (formats[i].matches(text->at, text->end))
			return &formats[i];
	if (cmon_fastlin_has_header(top, text->end))
		return &formats[FASTLIN];
	return text->at == text->end ? &formats[EDN] : NULL;
}

static int refuse_binary(const char *data, size_t size, struct cmon_error *error)
{
	static const struct {
		const char *magic;
		const char *cause;
	} kinds[] = {
		{ "\x1f\x8b", "it is compressed; pipe it through zcat" },
		{ "\x28\xb5\x2f\xfd", "it is compressed; pipe it through zstdcat" },
		{ "\xfd\x37zXZ", "it is compressed; pipe it through xzcat" },
		{ "JEPSEN", "it is Jepsen's binary store; check the history.edn beside it" },
	};

	for (size_t i = 0; i < sizeof(kinds) / sizeof(kinds[0]); i++)
		if (size > strlen(kinds[i].magic) &&
		    !memcmp(data, kinds[i].magic, strlen(kinds[i].magic)))
			return cmon_error_set(error, -EINVAL, 0, "%s", kinds[i].cause);
	return 0;
}

static int refuse_size(struct cmon_error *error)
{
	return cmon_error_set(error, -EFBIG, 0,
			      "a text history must be under the limit of 4 GiB; split it by key");
}

/* Decodes @data and finds its format. Close @text whatever this returns. */
static int open_text(struct cmon_text *text, struct cmon_history *history, const char *data,
		     size_t size, struct cmon_error *error)
{
	char *copy = NULL;
	int err = size > CMON_MAX_TEXT_SIZE ? refuse_size(error) : refuse_binary(data, size, error);
	const struct format *format;

	if (!err)
		err = cmon_utf8_decode(&data, &size, &copy, error);
	cmon_text_init(text, history, data, size, error);
	text->decoded = copy;
	if (err)
		return err;
	if (size > CMON_MAX_TEXT_SIZE)
		return refuse_size(error);
	format = find_format(text);
	if (!format)
		return cmon_text_expected(
			text,
			"a history: a .cmon file, Jepsen's EDN, JSON or log, or fastlin's columns");
	text->at = data;
	return (int)(format - formats);
}

static int close_text(struct cmon_text *text, int err)
{
	cmon_text_release(text);
	return err == -ENOMEM ? cmon_error_memory(text->error) : err;
}

int cmon_format_admit(const char *data, size_t size, uint64_t total, struct cmon_error *error)
{
	struct cmon_text text;
	int err;

	if (cmon_file_matches(data, size))
		return 0;
	if (total > CMON_MAX_TEXT_SIZE)
		return refuse_size(error);
	/* The start of a file may end within a character or a line, and that is no fault. */
	if (cmon_utf8_is_wide(data, size))
		return 0;
	err = open_text(&text, NULL, data, size, error);
	if (err == -EINVAL && text.at > data && text.end - text.at < 1024)
		err = 0;
	return close_text(&text, err < 0 ? err : 0);
}

int cmon_format_entries(struct cmon_history *history, const char *data, size_t size,
			struct cmon_entry_sink *sink, struct cmon_error *error)
{
	struct cmon_text text;
	int found;

	if (size && cmon_file_matches(data, size))
		return 1;
	found = open_text(&text, history, data, size, error);
	if (found >= 0)
		found = formats[found].jepsen ? cmon_jepsen_read(&text, formats[found].read, sink) :
						1;
	return close_text(&text, found);
}

static int parse_text(struct cmon_history *history, const char *data, size_t size,
		      const struct cmon_load_options *options, struct cmon_error *error)
{
	struct cmon_text text;
	int found = open_text(&text, history, data, size, error);

	if (found < 0)
		return close_text(&text, found);
	if (options)
		text.options = *options;
	if (formats[found].jepsen)
		return close_text(&text, cmon_jepsen_read(&text, formats[found].read, NULL));
	return close_text(&text, formats[found].read(&text));
}

static bool are_valid(const struct cmon_load_options *options)
{
	static const struct cmon_load_options zero;

	return !(options->flags & ~KNOWN_FLAGS) &&
	       !memcmp(options->reserved, zero.reserved, sizeof(zero.reserved));
}

int cmon_history_parse(struct cmon_history **history, const void *data, size_t size,
		       const struct cmon_load_options *options, struct cmon_error *error)
{
	int err;

	*history = NULL;
	if (options && !are_valid(options))
		return cmon_error_set(error, -EINVAL, 0,
				      "the options have unknown flags or reserved fields set");
	if (size && cmon_file_matches(data, size))
		return cmon_file_parse(history, data, size, error);
	*history = cmon_history_new();
	if (!*history)
		return cmon_error_memory(error);
	err = parse_text(*history, size ? data : "", size, options, error);
	if (err) {
		cmon_history_free(*history);
		*history = NULL;
	}
	return err;
}
