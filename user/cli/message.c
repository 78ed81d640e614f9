// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Warnings and errors. They quote file names and input, which must not drive the terminal. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "history/print.h"
#include "history/utf8.h"

/* @out has room for four times @text. */
static void escape(char *out, const char *text)
{
	const char *end = text + strlen(text);

	while (text < end) {
		uint32_t code;
		size_t size = cmon_utf8_read(text, end, &code);

		if (!size || (code < ' ' && code != '\t') || code == 0x7f)
			out += sprintf(out, "\\x%02x", (unsigned char)*text);
		else if (code >= 0x80 && cmon_is_control(code))
			out += sprintf(out, "\\u%04x", code);
		else
			out = mempcpy(out, text, size);
		text += size ?: 1;
	}
	*out = '\0';
}

static void __attribute__((format(printf, 1, 0))) report(const char *format, va_list args)
{
	char text[8192], escaped[4 * sizeof(text)];

	vsnprintf(text, sizeof(text), format, args);
	escape(escaped, text);
	fflush(stdout); /* keeps the order when both streams go to one file */
	fprintf(stderr, "causalmon: %s\n", escaped);
}

void cli_warn(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(format, args);
	va_end(args);
}

void cli_fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(format, args);
	va_end(args);
	exit(CLI_ERROR);
}
