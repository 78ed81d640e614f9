// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Guesses which name a typo was meant to be. */
#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "cli/cli.h"

enum { MAX_NAME = 48 };

static int differ(char a, char b)
{
	return tolower((unsigned char)a) != tolower((unsigned char)b);
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn @a into @b. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	size_t edits[MAX_NAME + 1][MAX_NAME + 1] = {};

	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			size_t best = i + j;

			if (i && j) {
				best = MIN(edits[i - 1][j], edits[i][j - 1]) + 1;
				best = MIN(best, edits[i - 1][j - 1] + differ(a[i - 1], b[j - 1]));
			}
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				best = MIN(best, edits[i - 2][j - 2] + 1);
			edits[i][j] = best;
		}
	}
	return edits[a_length][b_length];
}

const char *cli_nearest(const char *typo, const char *const *names)
{
	size_t length = strlen(typo), tolerated = length < 5 ? 1 : (length + 1) / 3;
	size_t best = tolerated + 1;
	const char *nearest = NULL;

	if (!length || length > MAX_NAME)
		return NULL;
	for (; *names; names++) {
		size_t distance = edit_distance(typo, length, *names, strnlen(*names, MAX_NAME));

		if (!strncasecmp(*names, typo, length))
			distance = MIN(distance, tolerated);
		if (distance < best) {
			best = distance;
			nearest = *names;
		}
	}
	return nearest;
}
