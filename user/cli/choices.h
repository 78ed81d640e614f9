/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Choices beyond one word from a fixed list: several at once, and the models. */
#ifndef CMON_CLI_CHOICES_H
#define CMON_CLI_CHOICES_H

/* Like cli_choice(), but returns a bit for each index that @text names. */
unsigned int cli_choice_set(const char *option, const char *text, const char *const *names);

/* The value of --model: the name of a built-in model. */
const char *cli_model_name(const char *text);

#endif
