// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The module's netlink family, with no library between. */
#include <sys/socket.h>
#include <sys/uio.h>

#include "genl.h"

struct genl_id genl_id(uint64_t id)
{
	struct genl_id attribute = { .header = { sizeof(attribute), CMON_ATTR_ID } };

	memcpy(attribute.halves, &id, sizeof(id));
	return attribute;
}

int genl_send(struct genl *genl, uint8_t command, uint16_t flags, const void *attributes,
	      size_t size)
{
	struct nlmsghdr outer = { NLMSG_LENGTH(GENL_HDRLEN + size), genl->family,
				  NLM_F_REQUEST | flags, 0, 0 };
	struct genlmsghdr inner = { .cmd = command, .version = CMON_GENL_VERSION };
	const struct iovec parts[] = {
		{ &outer, sizeof(outer) },
		{ &inner, sizeof(inner) },
		{ (void *)attributes, size },
	};

	return writev(genl->fd, parts, ARRAY_SIZE(parts)) < 0 ? -errno : 0;
}

static int next_message(struct genl *genl, struct nlmsghdr **message)
{
	*message = (void *)genl->buffer;
	if (genl->offset == genl->length) {
		ssize_t length = recv(genl->fd, genl->buffer, sizeof(genl->buffer), 0);

		if (length < 0)
			return -errno;
		genl->offset = 0;
		genl->length = length;
	}
	*message = (void *)(genl->buffer + genl->offset);
	genl->offset += NLMSG_ALIGN((*message)->nlmsg_len);
	return (*message)->nlmsg_type < NLMSG_MIN_TYPE ? *(int *)NLMSG_DATA(*message) : 1;
}

static const struct nlattr *find_between(const void *start, const void *end, uint16_t type)
{
	while (start < end) {
		const struct nlattr *attribute = start;

		if ((attribute->nla_type & NLA_TYPE_MASK) == type)
			return attribute;
		start += NLA_ALIGN(attribute->nla_len);
	}
	return NULL;
}

static const struct nlattr *find(const struct nlmsghdr *message, uint16_t type)
{
	return find_between(NLMSG_DATA(message) + GENL_HDRLEN, (void *)message + message->nlmsg_len,
			    type);
}

static const struct nlattr *find_inside(const struct nlattr *nest, uint16_t type)
{
	return find_between(nest + 1, (void *)nest + nest->nla_len, type);
}

int genl_open(struct genl *genl)
{
	const struct {
		struct nlattr header;
		char name[NLA_ALIGN(sizeof(CMON_GENL_NAME))];
	} request = { { sizeof(request), CTRL_ATTR_FAMILY_NAME }, CMON_GENL_NAME };
	const struct nlattr *group;
	struct nlmsghdr *reply;
	int result;

	genl->fd = MUST(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC));
	genl->family = GENL_ID_CTRL;
	genl->offset = genl->length = 0;
	MUST(genl_send(genl, CTRL_CMD_GETFAMILY, 0, &request, sizeof(request)));
	result = next_message(genl, &reply);
	if (result != 1)
		return result;

	group = find_inside(find(reply, CTRL_ATTR_MCAST_GROUPS), 1);
	assert_string_equal((char *)(find_inside(group, CTRL_ATTR_MCAST_GRP_NAME) + 1),
			    CMON_GENL_GROUP_EVENTS);
	memcpy(&genl->group, find_inside(group, CTRL_ATTR_MCAST_GRP_ID) + 1, sizeof(genl->group));
	memcpy(&genl->family, find(reply, CTRL_ATTR_FAMILY_ID) + 1, sizeof(genl->family));
	return 0;
}

int genl_listen(struct genl *genl)
{
	if (setsockopt(genl->fd, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, &genl->group,
		       sizeof(genl->group)))
		return -errno;
	return 0;
}

int genl_receive(struct genl *genl, struct genl_monitor *found)
{
	struct nlmsghdr *message;
	int result = next_message(genl, &message);

	*found = (struct genl_monitor){};
	if (result != 1)
		return result;
	found->command = ((struct genlmsghdr *)NLMSG_DATA(message))->cmd;
	for (int type = CMON_ATTR_ID; type < CMON_ATTR_COUNT; type++) {
		const struct nlattr *attribute = find(message, type);
		bool name = type == CMON_ATTR_NAME;

		if (!attribute)
			continue;
		assert_in_range(attribute->nla_len - NLA_HDRLEN, 1, name ? 16 : 8);
		memcpy(name ? (void *)found->name : &found->values[type], attribute + 1,
		       attribute->nla_len - NLA_HDRLEN);
		found->present |= 1U << type;
	}
	return 1;
}

int genl_get(struct genl *genl, uint64_t id, struct genl_monitor *found)
{
	struct genl_id attribute = genl_id(id);

	return genl_send(genl, CMON_CMD_GET, 0, &attribute, sizeof(attribute)) ?:
		       genl_receive(genl, found);
}

int genl_count(struct genl *genl)
{
	int result = genl_send(genl, CMON_CMD_GET, NLM_F_DUMP, NULL, 0), count = 0;
	struct genl_monitor found;
	uint64_t last = 0;

	if (result)
		return result;
	for (; (result = genl_receive(genl, &found)) == 1; count++) {
		assert_true(found.values[CMON_ATTR_ID] > last);
		last = found.values[CMON_ATTR_ID];
	}
	return result ?: count;
}
