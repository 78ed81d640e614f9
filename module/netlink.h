/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The generic netlink family: listing monitors, and news of them. */
#ifndef CMON_NETLINK_H
#define CMON_NETLINK_H

#include "monitor.h"

int cmon_netlink_init(void);
void cmon_netlink_exit(void);

/* Each is called after the registry has changed. */
void cmon_netlink_created(struct causalmon *mon);
void cmon_netlink_gone(struct causalmon *mon);

#endif
