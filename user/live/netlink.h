/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The module's generic netlink family. A monitor arrives as the JSON object that
 * "causalmon list --json" prints. Calls return 0 or a negative errno.
 */
#ifndef CMON_LIVE_NETLINK_H
#define CMON_LIVE_NETLINK_H

#include <jansson.h>

struct netlink;

/* -ENODEV if this network namespace has no such family. */
int netlink_open(struct netlink **out);
void netlink_close(struct netlink *netlink);

/* An array of the monitors that the caller may see, by id. -ENODEV if the module has gone. */
int netlink_list(struct netlink *netlink, json_t **monitors);

/* Makes @netlink a listener, which can no longer list. -EPERM unless for an administrator. */
int netlink_subscribe(struct netlink *netlink);

/* Readable when there is news. */
int netlink_fd(const struct netlink *netlink);

/*
 * Appends waiting news to @news, without blocking: monitors with an "event" of
 * "created", "full" or "gone". -ENOBUFS if some was lost; later calls go on.
 */
int netlink_read_news(struct netlink *netlink, json_t *news);

static inline json_int_t monitor_number(const json_t *monitor, const char *field)
{
	return json_integer_value(json_object_get(monitor, field));
}

#endif
