/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* /sys/class/misc/causalmon: the totals, and a folder for each monitor. */
#ifndef CMON_SYSFS_H
#define CMON_SYSFS_H

#include <linux/device.h>

#include "monitor.h"

extern const struct attribute_group *cmon_sysfs_groups[];

int cmon_sysfs_init(struct device *device);
void cmon_sysfs_exit(void);

int cmon_sysfs_add(struct causalmon *mon);
/* Waits for readers that are in the monitor's files. */
void cmon_sysfs_remove(struct causalmon *mon);

#endif
