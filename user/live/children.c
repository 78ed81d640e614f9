// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The children of this process, including those that it has adopted. */
#include <dirent.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "live/children.h"

static bool could_wait_for(idtype_t type, id_t id)
{
	siginfo_t info;

	return !waitid(type, id, &info, WEXITED | WNOHANG | WNOWAIT);
}

bool children_exist(void)
{
	return could_wait_for(P_ALL, 0);
}

static size_t find(const struct children *list, pid_t pid)
{
	size_t i = 0;

	while (i < list->count && list->pids[i] != pid)
		i++;
	return i;
}

/* /proc only suggests numbers, since it may belong to another pid namespace. */
void children_list(struct children *list, const struct children *except)
{
	DIR *proc = children_exist() ? opendir("/proc") : NULL;
	const struct dirent *entry;

	list->count = 0;
	if (!proc)
		return;
	while (list->count < CHILDREN_MAX && (entry = readdir(proc))) {
		pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

		if (pid > 0 && could_wait_for(P_PID, pid) &&
		    (!except || find(except, pid) == except->count))
			list->pids[list->count++] = pid;
	}
	closedir(proc);
}

void children_forget(struct children *list, pid_t pid)
{
	size_t i = find(list, pid);

	if (i < list->count)
		list->pids[i] = list->pids[--list->count];
}
