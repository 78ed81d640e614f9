// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * /sys/class/misc/causalmon: the totals, and a folder for each monitor.
 *
 * A monitor's folder is an attribute group and no kobject, since a kobject's
 * release may run late, even after the module has gone.
 */
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "registry.h"
#include "sysfs.h"

#define TOTAL(name, field)                                                               \
	static ssize_t name##_show(struct device *device, struct device_attribute *attr, \
				   char *buf)                                            \
	{                                                                                \
		struct cmon_totals totals;                                               \
                                                                                         \
		cmon_registry_totals(&totals);                                           \
		return sysfs_emit(buf, "%llu\n", totals.field);                          \
	}                                                                                \
	static DEVICE_ATTR_RO(name)

TOTAL(invocations, stats.invocations);
TOTAL(responses, stats.responses);
TOTAL(refused, stats.refused);
TOTAL(lanes, stats.lanes);
TOTAL(memory, stats.memory);
TOTAL(monitors, monitors);

static struct attribute *total_attrs[] = {
	&dev_attr_invocations.attr,
	&dev_attr_responses.attr,
	&dev_attr_refused.attr,
	&dev_attr_lanes.attr,
	&dev_attr_memory.attr,
	&dev_attr_monitors.attr,
	NULL,
};

static const struct attribute_group total_group = { .name = "stats", .attrs = total_attrs };

const struct attribute_group *cmon_sysfs_groups[] = { &total_group, NULL };

enum field {
	FIELD_VARIANT,
	FIELD_PLACEMENT,
	FIELD_LANES,
	FIELD_INVOCATIONS,
	FIELD_RESPONSES,
	FIELD_REFUSED,
	FIELD_MEMORY,
	NR_FIELDS,
};

static const char *const field_names[NR_FIELDS] = {
	"variant", "placement", "lanes", "invocations", "responses", "refused", "memory",
};

struct monitor_file {
	struct kobj_attribute attr;
	const struct causalmon *mon;
	enum field field;
};

struct cmon_sysfs_dir {
	char name[sizeof("18446744073709551615")];
	struct attribute_group group;
	struct attribute *attrs[NR_FIELDS + 1];
	struct monitor_file files[NR_FIELDS];
};

static struct kobject *monitors_kobj;

static u64 count_of(const struct cmon_stats *stats, enum field field)
{
	const u64 counts[NR_FIELDS] = {
		[FIELD_LANES] = stats->lanes,	      [FIELD_INVOCATIONS] = stats->invocations,
		[FIELD_RESPONSES] = stats->responses, [FIELD_REFUSED] = stats->refused,
		[FIELD_MEMORY] = stats->memory,
	};

	return counts[field];
}

static ssize_t field_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	static const char *const variants[] = { CMON_VARIANTS(CMON_ROW_NAME) };
	static const char *const placements[] = { "external", "internal", "unilateral" };
	const struct monitor_file *file = container_of(attr, struct monitor_file, attr);
	struct cmon_stats stats;

	if (file->field == FIELD_VARIANT)
		return sysfs_emit(buf, "%s\n", variants[file->mon->config.variant]);
	if (file->field == FIELD_PLACEMENT)
		return sysfs_emit(buf, "%s\n", placements[file->mon->config.placement]);
	causalmon_get_stats(file->mon, &stats);
	return sysfs_emit(buf, "%llu\n", count_of(&stats, file->field));
}

static void dir_init(struct cmon_sysfs_dir *dir, const struct causalmon *mon)
{
	snprintf(dir->name, sizeof(dir->name), "%llu", mon->id);
	dir->group.name = dir->name;
	dir->group.attrs = dir->attrs;
	for (enum field field = 0; field < NR_FIELDS; field++) {
		struct monitor_file *file = &dir->files[field];

		sysfs_attr_init(&file->attr.attr);
		file->attr.attr.name = field_names[field];
		file->attr.attr.mode = 0400;
		file->attr.show = field_show;
		file->mon = mon;
		file->field = field;
		dir->attrs[field] = &file->attr.attr;
	}
}

int cmon_sysfs_add(struct causalmon *mon)
{
	struct cmon_sysfs_dir *dir = kzalloc(sizeof(*dir), GFP_KERNEL_ACCOUNT);
	int error;

	if (!dir)
		return -ENOMEM;
	dir_init(dir, mon);
	error = sysfs_create_group(monitors_kobj, &dir->group);
	if (error)
		goto err_free;
	error = sysfs_group_change_owner(monitors_kobj, &dir->group, mon->uid, mon->gid);
	if (error)
		goto err_remove;
	mon->sysfs = dir;
	return 0;

err_remove:
	sysfs_remove_group(monitors_kobj, &dir->group);
err_free:
	kfree(dir);
	return error;
}

void cmon_sysfs_remove(struct causalmon *mon)
{
	sysfs_remove_group(monitors_kobj, &mon->sysfs->group);
	kfree(mon->sysfs);
}

int cmon_sysfs_init(struct device *device)
{
	monitors_kobj = kobject_create_and_add("monitors", &device->kobj);
	return monitors_kobj ? 0 : -ENOMEM;
}

void cmon_sysfs_exit(void)
{
	kobject_del(monitors_kobj);
	kobject_put(monitors_kobj);
}
