// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finding out about a machine: by reading what it says of itself, and by trying things. */
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/monitor.h"
#include "lib/names.h"
#include "live/facts.h"
#include "live/netlink.h"

/* Four bytes of attributes, then the value. */
#define SECURE_BOOT "/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"
#define SECURE_BOOT_VALUE 4

/* The start of a file, padded with NULs; all NULs if it cannot be read. */
static const char *peek(const char *root, const char *name, char text[FACTS_NAME_SIZE])
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s%s", root, name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	memset(text, 0, FACTS_NAME_SIZE);
	if (fd >= 0) {
		TEMP_FAILURE_RETRY(read(fd, text, FACTS_NAME_SIZE - 1));
		close(fd);
	}
	return text;
}

/* Whether modprobe would find the module in a modules.dep, whose lines start "PATH:". */
static bool lists_module(const char *path)
{
	FILE *file = fopen(path, "re");
	bool found = false;
	char *line = NULL;
	size_t size;

	if (!file)
		return false;
	while (!found && getline(&line, &size, file) > 0) {
		line[strcspn(line, ":")] = '\0';
		found = !strncmp(basename(line), "causalmon.ko", strlen("causalmon.ko"));
	}
	free(line);
	fclose(file);
	return found;
}

static void read_installation(struct facts *facts, const char *root)
{
	char path[PATH_MAX];
	struct utsname system;
	glob_t kernels = {};

	uname(&system);
	snprintf(facts->release, sizeof(facts->release), "%s", system.release);
	snprintf(path, sizeof(path), "%s" FACTS_MODULE_FOLDER, root);
	facts->loaded = !access(path, F_OK);
	snprintf(path, sizeof(path), "%s/lib/modules/%s/build/Makefile", root, facts->release);
	facts->headers = !access(path, F_OK);
	snprintf(path, sizeof(path), "%s/lib/modules/%s/modules.dep", root, facts->release);
	facts->installed = lists_module(path);

	snprintf(path, sizeof(path), "%s/lib/modules/*/modules.dep", root);
	glob(path, 0, NULL, &kernels);
	for (size_t i = 0; i < kernels.gl_pathc; i++)
		facts->installed_anywhere |= lists_module(kernels.gl_pathv[i]);
	globfree(&kernels);
}

static void read_restrictions(struct facts *facts, const char *root)
{
	char text[FACTS_NAME_SIZE];

	/* A kernel without modules has no such file. */
	facts->loading_allowed = *peek(root, "/proc/sys/kernel/modules_disabled", text) == '0';
	facts->secure_boot = peek(root, SECURE_BOOT, text)[SECURE_BOOT_VALUE] == 1;
	facts->lockdown = *peek(root, "/sys/kernel/security/lockdown", text) &&
			  !strstr(text, "[none]");
	facts->signatures_enforced = *peek(root, "/sys/module/module/parameters/sig_enforce",
					   text) == 'Y';
}

void facts_read(struct facts *facts, const char *root)
{
	read_installation(facts, root);
	read_restrictions(facts, root);
}

static void gather_rights(struct facts *facts)
{
	const struct passwd *user = getpwuid(geteuid());
	const struct group *group;
	struct stat node;

	if (stat(CMON_DEVICE, &node))
		return;
	group = getgrgid(node.st_gid);
	if (!group)
		return;
	snprintf(facts->device_group, sizeof(facts->device_group), "%s", group->gr_name);
	/* Nobody should be told to join root's group. */
	facts->device_admits_group = node.st_gid && (node.st_mode & 0060) == 0060;
	facts->member_on_file = user && cmon_name_find((const char *const *)group->gr_mem,
						       user->pw_name) >= 0;
	facts->member_now = getegid() == node.st_gid || group_member(node.st_gid);
}

static void gather_device(struct facts *facts)
{
	struct cmon_ioc_version version = {};
	int device = cmon_device_open(&version);
	struct netlink *netlink = NULL;

	facts->abi = version.abi;
	if (device < 0)
		facts->device_error = device;
	else
		close(device);
	facts->netlink_error = netlink_open(&netlink);
	netlink_close(netlink);
}

static int64_t record_one(struct cmon *mon)
{
	int64_t id = cmon_invoke(mon, CMON_READ, 0, 0, 0);

	return cmon_respond(mon, id, CMON_DONE, 0) ?: id;
}

/* Two stamps may be equal, so only an order that runs backwards shows a fault. */
static int try_recording(enum cmon_backend backend, enum cmon_variant variant)
{
	struct cmon_options options = {
		.variant = variant,
		.backend = backend,
		.flags = CMON_OPEN_PRIVATE,
		.max_lanes = 1,
		.capacity = 2,
	};
	int64_t first, second;
	struct cmon *mon;
	int result = cmon_open(&mon, &options);

	if (result)
		return result;
	first = record_one(mon);
	second = first < 0 ? first : record_one(mon);
	result = second < 0 ? (int)second : cmon_precedes(mon, second, first);
	cmon_close(mon);
	return result > 0 ? -EUCLEAN : result;
}

void facts_gather(struct facts *facts)
{
	*facts = (struct facts){};
	facts_read(facts, "");
	gather_rights(facts);
	gather_device(facts);
	for (enum cmon_backend backend = CMON_AUTO; backend <= CMON_EMBEDDED; backend++)
		facts->backend_errors[backend] = try_recording(backend, CMON_FAINC);
	cmon_clock_source(facts->clock_source);
	facts->clock_error = try_recording(facts->backend_errors[CMON_MAPPED] ? CMON_EMBEDDED :
										CMON_MAPPED,
					   CMON_CLOCK);
}
