// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Where subjects are: the built-in ones lie at a fixed place relative to the tool. */
#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "stress/subject.h"

#define SUFFIX ".so"

/* In the build folder, and installed. */
static const char *const places[] = { "subjects", "../lib/causalmon/subjects", NULL };

static bool builtin_folder(char folder[PATH_MAX])
{
	char tool[PATH_MAX] = "";
	const char *home;

	if (readlink("/proc/self/exe", tool, sizeof(tool) - 1) < 0)
		return false;
	home = dirname(tool);
	for (const char *const *place = places; *place; place++)
		if (snprintf(folder, PATH_MAX, "%s/%s", home, *place) < PATH_MAX &&
		    !access(folder, X_OK))
			return true;
	return false;
}

/* The length of @file without its suffix. */
static size_t stem(const char *file)
{
	size_t length = strlen(file), suffix = strlen(SUFFIX);

	return length > suffix && !strcmp(file + length - suffix, SUFFIX) ? length - suffix :
									    length;
}

static int is_plugin(const struct dirent *entry)
{
	return entry->d_name[stem(entry->d_name)];
}

const char **subject_names(void)
{
	struct dirent **entries = NULL;
	char folder[PATH_MAX];
	const char **names;
	int count = 0;

	if (builtin_folder(folder))
		count = scandir(folder, &entries, is_plugin, alphasort);
	if (count < 0)
		count = 0;
	names = calloc(count + 1, sizeof(*names) + NAME_MAX);
	for (int i = 0; i < count; i++) {
		if (names)
			names[i] = memcpy((char *)(names + count + 1) + (size_t)i * NAME_MAX,
					  entries[i]->d_name, stem(entries[i]->d_name));
		free(entries[i]);
	}
	free(entries);
	return names;
}

static int find_builtin(struct subject *subject, const char *name, struct cmon_error *error)
{
	char folder[PATH_MAX];

	if (!builtin_folder(folder))
		return cmon_error_set(
			error, -ENOENT, 0,
			"the built-in subjects are in neither %s nor %s, from the tool's folder; build or install them with the tool",
			places[0], places[1]);
	if (snprintf(subject->path, PATH_MAX, "%s/%s" SUFFIX, folder, name) >= PATH_MAX ||
	    access(subject->path, F_OK))
		return cmon_error_set(error, -ESRCH, 0, "no such subject");
	return 0;
}

static int find_file(struct subject *subject, const char *path, struct cmon_error *error)
{
	struct stat status;

	/* Given a bare name, dlopen() would search the system's libraries. */
	if (!realpath(path, subject->path) || stat(subject->path, &status))
		return cmon_error_set(error, -errno, 0, "cannot open the plug-in: %m");
	if (!S_ISREG(status.st_mode))
		return cmon_error_set(error, -EINVAL, 0, "not a file; name a shared object");
	return 0;
}

int subject_find(struct subject *subject, const char *word, struct cmon_error *error)
{
	const char *slash = strrchr(word, '/');
	const char *file = slash ? slash + 1 : word;

	memset(subject, 0, sizeof(*subject));
	snprintf(subject->name, sizeof(subject->name), "%.*s", (int)stem(file), file);
	if (strpbrk(word, "/."))
		return find_file(subject, word, error);
	return find_builtin(subject, word, error);
}
