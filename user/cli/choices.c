// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Options that take several choices, with commas between. */
#include <stdio.h>
#include <string.h>

#include "cli/choices.h"
#include "cli/cli.h"

unsigned int cli_choice_set(const char *option, const char *text, const char *const *names)
{
	unsigned int set = 0;

	do {
		size_t length = strcspn(text, ",");
		char word[64];

		snprintf(word, sizeof(word), "%.*s", (int)length, text);
		set |= 1U << cli_choice(option, word, names);
		text += length;
	} while (*text++);
	return set;
}
