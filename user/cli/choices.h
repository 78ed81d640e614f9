/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Options that take several choices, with commas between. */
#ifndef CMON_CLI_CHOICES_H
#define CMON_CLI_CHOICES_H

/* Like cli_choice(), but returns a bit for each index that @text names. */
unsigned int cli_choice_set(const char *option, const char *text, const char *const *names);

#endif
