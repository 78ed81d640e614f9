/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A monitor in the kernel. */
#ifndef CMON_MONITOR_H
#define CMON_MONITOR_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/sched.h>
#include <linux/wait.h>

#include <causalmon_kernel.h>

#include "core/layout.h"
#include "region.h"

struct cmon_quota;
struct cmon_sysfs_dir;

struct causalmon {
	/* Held by each descriptor, each lane that is joined, and each kernel client. */
	struct kref ref;

	/* Constant once the monitor is registered. */
	u64 id;
	struct cmon_config config;
	struct cmon_layout layout;
	kuid_t uid;
	kgid_t gid;
	struct pid *creator; /* NULL for a kernel client */
	char name[TASK_COMM_LEN];
	struct cmon_quota *quota;
	struct cmon_sysfs_dir *sysfs;
	struct cmon_region control_region;
	struct cmon_region cells;

	/* Never mapped writable, so it can be trusted. */
	struct cmon_control *control;

	/* Serialises joins, and so every store to control->lanes and @lanes. */
	struct mutex join_lock;
	/* Guards control->drain_mode and the slots' counts against other stores. */
	struct mutex drain_lock;
	wait_queue_head_t writers; /* wait for room */
	wait_queue_head_t reader;  /* waits for a writer that does */

	/* Guarded by the registry's lock. */
	struct list_head link;
	bool announced_full;

	/* Entries below control->lanes are set, and stay until the monitor goes. */
	struct causalmon_lane *lanes[];
};

/* @name is a kernel client's label, or NULL for a monitor of the calling process. */
struct causalmon *cmon_monitor_create(const struct cmon_config *config, const char *name);

static inline u32 cmon_monitor_lanes(const struct causalmon *mon)
{
	/* Pairs with lane_create(). */
	return cmon_load_acquire(&mon->control->lanes);
}

/* NULL if there is no such lane. @index may come from user space. */
struct causalmon_lane *cmon_monitor_lane(const struct causalmon *mon, u32 index);

int cmon_monitor_query(const struct causalmon *mon, enum cmon_question question, u64 a, u64 b);

/* Counts an operation that went unrecorded, though no lane refused it. */
void cmon_monitor_count_lost(struct causalmon *mon);

#endif
