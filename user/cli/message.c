// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Warnings and errors. They quote file names and input, which must not drive the terminal. */
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/cli.h"

static bool is_c0_control(unsigned char c)
{
	return (c < ' ' && c != '\n' && c != '\t') || c == 0x7f;
}

static bool starts_c1_control(const unsigned char *utf8)
{
	return utf8[0] == 0xc2 && utf8[1] >= 0x80 && utf8[1] <= 0x9f;
}

static void __attribute__((format(printf, 1, 0))) report(const char *format, va_list args)
{
	char text[8192], escaped[4 * sizeof(text)], *out = escaped;

	vsnprintf(text, sizeof(text), format, args);
	for (const unsigned char *in = (const unsigned char *)text; *in; in++) {
		if (starts_c1_control(in))
			out += sprintf(out, "\\u%04x", *++in);
		else if (is_c0_control(*in))
			out += sprintf(out, "\\x%02x", *in);
		else
			*out++ = (char)*in;
	}
	*out = '\0';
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
