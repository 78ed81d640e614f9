// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The table of built-in models. */
#include <errno.h>
#include <string.h>

#include "check/spec.h"
#include "history/print.h"

/* A history that names no model gets the first that has all of its operations. */
static const struct cmon_spec *const specs[] = {
	&cmon_register_spec, &cmon_multi_register_spec,
	&cmon_mutex_spec,    &cmon_queue_spec,
	&cmon_stack_spec,    &cmon_priority_queue_spec,
	&cmon_set_spec,	     &cmon_counter_spec,
	&cmon_kv_spec,	     NULL,
};

const struct cmon_spec *cmon_spec_at(size_t index)
{
	return index < sizeof(specs) / sizeof(specs[0]) ? specs[index] : NULL;
}

const char *cmon_model_name(size_t index)
{
	return cmon_spec_at(index) ? specs[index]->name : NULL;
}

const struct cmon_spec *cmon_spec_find(const char *name, struct cmon_error *error)
{
	char text[256];
	struct cmon_printer out = { .buffer = text, .size = sizeof(text) };

	if (!strcmp(name, "cas-register"))
		return &cmon_register_spec;
	for (size_t i = 0; specs[i]; i++)
		if (!strcmp(name, specs[i]->name))
			return specs[i];
	cmon_print(&out, "there is no model '");
	cmon_print_escaped(&out, name, strnlen(name, CMON_NAME_SIZE));
	cmon_print(&out, "'; give --model a plug-in's path or one of ");
	for (size_t i = 0; specs[i]; i++) {
		cmon_print(&out, i ? ", " : "");
		cmon_print(&out, specs[i]->name);
	}
	cmon_error_set(error, -EINVAL, 0, "%s", cmon_print_end(&out));
	return NULL;
}
