/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a stream can show, and how to put anyone's text on it safely. */
#ifndef CMON_REPORT_TERM_H
#define CMON_REPORT_TERM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define TERM_MAX_WIDTH 160
#define TERM_COUNT_SIZE 32

enum term_style {
	TERM_PLAIN,
	TERM_BOLD,
	TERM_DIM,
	TERM_GOOD,
	TERM_BAD,
	TERM_DOUBT,
	TERM_ACCENT,
};

struct term {
	FILE *out;
	int width; /* 80 unless it is a terminal */
	bool terminal;
	bool colour;
	bool utf8;
};

struct term term_open(FILE *out);
void term_style(const struct term *term, enum term_style style);
void term_pad(const struct term *term, int columns);

/*
 * These take any bytes. A character that could steer the terminal, or that it
 * cannot show, is written and measured as an escape such as \x1b.
 */
int term_measure(const struct term *term, const char *text);
void term_put(const struct term *term, const char *text);

/* Fills exactly @columns with the start of @text, and returns the rest. */
const char *term_fill(const struct term *term, const char *text, int columns);

/* Fills exactly @columns, with an ellipsis if @text is longer. */
void term_cell(const struct term *term, const char *text, int columns);

/* An indented paragraph, broken at spaces. */
void term_paragraph(const struct term *term, enum term_style style, const char *text);

/* "1,234,567". */
const char *term_count(uint64_t count, char text[TERM_COUNT_SIZE]);

#endif
