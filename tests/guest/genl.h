/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The module's netlink family, with no library between that would mend a bad message. */
#ifndef GUEST_GENL_H
#define GUEST_GENL_H

#include <linux/genetlink.h>

#include "system.h"

struct genl {
	int fd;
	uint16_t family;
	uint32_t group;
	size_t offset, length; /* of what is unread in @buffer */
	char buffer[8192] __attribute__((aligned(NLMSG_ALIGNTO)));
};

/* A monitor, as a reply or a notification describes it. */
struct genl_monitor {
	uint8_t command;
	uint32_t present; /* a bit for each attribute */
	uint64_t values[CMON_ATTR_COUNT];
	char name[16];
};

struct genl_id {
	struct nlattr header;
	uint32_t halves[2];
};

struct genl_id genl_id(uint64_t id);

/* Each of these gives a negative errno if it fails. */
int genl_open(struct genl *genl);
int genl_listen(struct genl *genl);
int genl_send(struct genl *genl, uint8_t command, uint16_t flags, const void *attributes,
	      size_t size);

/* 1 for a monitor, 0 at the end of a dump. */
int genl_receive(struct genl *genl, struct genl_monitor *found);
int genl_get(struct genl *genl, uint64_t id, struct genl_monitor *found);
/* How many monitors a dump holds; asserts that their ids rise. */
int genl_count(struct genl *genl);

#endif
