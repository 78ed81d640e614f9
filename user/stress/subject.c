// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Loading a plug-in, and holding what it declares to the ABI and to its model. */
#include <dlfcn.h>
#include <errno.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "history/method.h"
#include "stress/subject.h"

#define M(method) METHOD_BIT(CMON_##method)
#define KNOWN_FLAGS \
	(CMON_SINGLE_PRODUCER | CMON_SINGLE_CONSUMER | CMON_NO_SIGNALS | CMON_KNOWN_FAULTY)
#define WORDS_SIZE 128

static const struct stress_model models[] = {
	{ "queue", FAMILY_SEQUENCE, M(ENQUEUE), M(DEQUEUE) | M(PEEK), { M(ENQUEUE), M(DEQUEUE) } },
	{ "stack", FAMILY_SEQUENCE, M(PUSH), M(POP) | M(PEEK), { M(PUSH), M(POP) } },
	{ "priority-queue", FAMILY_PRIORITY, M(INSERT), M(POLL) | M(PEEK), { M(INSERT), M(POLL) } },
	{ "set", FAMILY_SET, M(ADD) | M(REMOVE), M(CONTAINS), { M(ADD), M(REMOVE) | M(CONTAINS) } },
	{ "kv", FAMILY_MAP, M(PUT) | M(DELETE), M(GET), { M(PUT), M(GET) } },
	{ "register", FAMILY_WORD, M(WRITE) | M(CAS), M(READ), { M(WRITE) | M(CAS), M(READ) } },
	{ "counter",
	  FAMILY_WORD,
	  M(INCREMENT) | M(FETCH_ADD),
	  M(READ),
	  { M(INCREMENT) | M(FETCH_ADD), M(READ) | M(FETCH_ADD) } },
	{ "mutex", FAMILY_LOCK, M(ACQUIRE) | M(RELEASE), 0, { M(ACQUIRE), M(RELEASE) } },
	{},
};

static void add_word(char words[WORDS_SIZE], const char *separator, const char *word)
{
	size_t used = strlen(words);

	snprintf(words + used, WORDS_SIZE - used, "%s%s", used ? separator : "", word);
}

static const char *method_words(char words[WORDS_SIZE], uint32_t methods, const char *separator)
{
	words[0] = '\0';
	for (; methods; methods &= methods - 1)
		add_word(words, separator, cmon_method_info(__builtin_ctz(methods))->name);
	return words;
}

static int read_model(const char *name, struct subject_info *info, struct cmon_error *error)
{
	char words[WORDS_SIZE] = "";

	for (const struct stress_model *model = models; model->name; model++) {
		if (name && !strcmp(name, model->name)) {
			info->model = *model;
			return 0;
		}
		add_word(words, ", ", model->name);
	}
	return cmon_error_set(
		error, -EINVAL, 0,
		"there is no workload for the model \"%.40s\"; set .model to one of %s",
		name ? name : "", words);
}

static int read_operation(const struct cmon_operation *operation, struct subject_info *info,
			  struct cmon_error *error)
{
	uint32_t allowed = info->model.produce | info->model.consume;
	unsigned int method = operation->method;
	const char *name = cmon_method_info(method)->name;
	char words[WORDS_SIZE];

	if (method >= METHOD_LIMIT || !(allowed & METHOD_BIT(method)))
		return cmon_error_set(error, -EINVAL, 0,
				      "method %u (%s) does not fit a %s, whose methods are %s",
				      method, name ? name : "unnamed", info->model.name,
				      method_words(words, allowed, ", "));
	if (!operation->run)
		return cmon_error_set(error, -EINVAL, 0, "%s has no function in .operations", name);
	if (info->methods & METHOD_BIT(method))
		return cmon_error_set(error, -EINVAL, 0, "%s is in .operations twice", name);
	info->methods |= METHOD_BIT(method);
	return 0;
}

static int read_operations(const struct cmon_subject *plugin, struct subject_info *info,
			   struct cmon_error *error)
{
	char words[WORDS_SIZE];

	for (int i = 0; i < CMON_SUBJECT_MAX_OPERATIONS; i++) {
		const struct cmon_operation *operation = &plugin->operations[i];

		if ((operation->method || operation->run) && read_operation(operation, info, error))
			return -EINVAL;
	}
	for (int i = 0; i < 2; i++)
		if (!(info->methods & info->model.needs[i]))
			return cmon_error_set(error, -EINVAL, 0,
					      "a %s needs %s; add it to .operations",
					      info->model.name,
					      method_words(words, info->model.needs[i], " or "));
	return 0;
}

static int read_limits(const struct cmon_subject *plugin, struct subject_info *info,
		       struct cmon_error *error)
{
	if (plugin->flags & ~KNOWN_FLAGS)
		return cmon_error_set(error, -EINVAL, 0,
				      "unknown .flags %#x; it may need a newer causalmon",
				      plugin->flags & ~KNOWN_FLAGS);
	if (plugin->capacity && !subject_holds_items(info))
		return cmon_error_set(error, -EINVAL, 0,
				      "a %s has no capacity; leave .capacity out",
				      info->model.name);
	if (info->model.family == FAMILY_LOCK &&
	    plugin->flags & (CMON_SINGLE_PRODUCER | CMON_SINGLE_CONSUMER))
		return cmon_error_set(
			error, -EINVAL, 0,
			"a mutex has no producer or consumer; leave those .flags out");
	info->flags = plugin->flags;
	info->capacity = plugin->capacity;
	return 0;
}

static int read_plugin(const struct cmon_subject *plugin, struct subject_info *info,
		       struct cmon_error *error)
{
	if (plugin->abi != CMON_SUBJECT_ABI || plugin->size < sizeof(*plugin))
		return cmon_error_set(
			error, -EPROTO, 0,
			"it has ABI version %u and size %u, and this tool needs %u and %zu; build it again with this tool's <causalmon/subject.h>",
			plugin->abi, plugin->size, CMON_SUBJECT_ABI, sizeof(*plugin));
	/* A field of a later release could state a limit that this one would break. */
	for (size_t i = sizeof(*plugin); i < plugin->size; i++)
		if (((const char *)plugin)[i])
			return cmon_error_set(error, -EPROTO, 0,
					      "it sets fields that need a newer causalmon");
	if (!plugin->create || !plugin->destroy)
		return cmon_error_set(error, -EINVAL, 0, "it has no .%s function",
				      plugin->create ? "destroy" : "create");
	memset(info, 0, sizeof(*info));
	if (plugin->summary)
		snprintf(info->summary, sizeof(info->summary), "%s", plugin->summary);
	if (read_model(plugin->model, info, error) || read_operations(plugin, info, error))
		return -EINVAL;
	return read_limits(plugin, info, error);
}

const struct cmon_subject *subject_load(const char *path, struct subject_info *info,
					struct cmon_error *error)
{
	void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
	const struct cmon_subject *plugin;

	if (!handle) {
		cmon_error_set(
			error, -ENOEXEC, 0,
			"cannot load the plug-in: %s; build it with -shared -fPIC, and link the libraries that it needs",
			dlerror());
		return NULL;
	}
	plugin = dlsym(handle, "causalmon_subject");
	if (!plugin) {
		cmon_error_set(
			error, -ENOEXEC, 0,
			"it declares no subject; use CMON_SUBJECT() from <causalmon/subject.h>");
		return NULL;
	}
	return read_plugin(plugin, info, error) ? NULL : plugin;
}
