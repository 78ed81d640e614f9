// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The module's generic netlink family, through libnl. */
#include <errno.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>

#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include <linux/causalmon.h>

#include "history/utf8.h"
#include "lib/names.h"
#include "live/netlink.h"

enum { NAME_SIZE = 64, NEWS_BUFFER_SIZE = 1 << 20 };

struct netlink {
	struct nl_sock *socket;
	int family;
	json_t *into;	/* the array that messages go to */
	int error;	/* of the first that could not */
	json_t *owners; /* names by uid, since a look-up may go over the network */
};

static const struct nla_policy policy[CMON_ATTR_COUNT] = {
	[CMON_ATTR_ID] = { .type = NLA_U64 },	       [CMON_ATTR_UID] = { .type = NLA_U32 },
	[CMON_ATTR_PID] = { .type = NLA_U32 },	       [CMON_ATTR_NAME] = { .type = NLA_STRING },
	[CMON_ATTR_VARIANT] = { .type = NLA_U32 },     [CMON_ATTR_PLACEMENT] = { .type = NLA_U32 },
	[CMON_ATTR_FLAGS] = { .type = NLA_U32 },       [CMON_ATTR_MAX_LANES] = { .type = NLA_U32 },
	[CMON_ATTR_CAPACITY] = { .type = NLA_U32 },    [CMON_ATTR_LANES] = { .type = NLA_U64 },
	[CMON_ATTR_INVOCATIONS] = { .type = NLA_U64 }, [CMON_ATTR_RESPONSES] = { .type = NLA_U64 },
	[CMON_ATTR_REFUSED] = { .type = NLA_U64 },     [CMON_ATTR_MEMORY] = { .type = NLA_U64 },
};

static const char *const event_names[] = {
	[CMON_CMD_CREATED] = "created",
	[CMON_CMD_FULL] = "full",
	[CMON_CMD_GONE] = "gone",
};

static int errno_of(int nl_error)
{
	switch (-nl_error) {
	case NLE_OBJ_NOTFOUND:
		return -ENODEV;
	case NLE_PERM:
	case NLE_NOACCESS:
		return -EPERM;
	case NLE_NOMEM: /* as libnl reports an overrun */
		return -ENOBUFS;
	case NLE_AF_NOSUPPORT:
	case NLE_PROTO_MISMATCH:
		return -EPROTONOSUPPORT;
	default:
		return nl_error < 0 ? -EIO : 0;
	}
}

/* A mapped writer can claim any count, so this keeps sums and differences in range. */
static json_int_t number(struct nlattr *const *attributes, enum cmon_genl_attribute type)
{
	if (!attributes[type])
		return 0;
	if (policy[type].type == NLA_U32)
		return nla_get_u32(attributes[type]);
	return (json_int_t)(nla_get_u64(attributes[type]) & INT64_MAX / 2);
}

/* A newer module may know more names than we do. */
static const char *name_in(const char *const *names, json_int_t index)
{
	for (; *names && index; index--)
		names++;
	return *names ?: "other";
}

/* A process may call itself any bytes, but JSON holds only UTF-8. */
static json_t *text_of(const char *bytes)
{
	const char *end = bytes + strnlen(bytes, NAME_SIZE);
	char text[4 * NAME_SIZE + 1], *out = text;

	while (bytes < end) {
		uint32_t code;
		size_t size = cmon_utf8_read(bytes, end, &code);

		if (size)
			out = mempcpy(out, bytes, size);
		else
			out += sprintf(out, "\\x%02x", (unsigned char)*bytes);
		bytes += size ?: 1;
	}
	return json_stringn(text, out - text);
}

static json_t *owner_of(json_t *owners, uid_t uid)
{
	char key[16];

	snprintf(key, sizeof(key), "%u", uid);
	if (!json_object_get(owners, key)) {
		const struct passwd *user = getpwuid(uid);

		json_object_set_new(owners, key, text_of(user ? user->pw_name : key));
	}
	return json_incref(json_object_get(owners, key));
}

static json_t *monitor_of(struct nlattr *const *from, const char *event, json_t *owners)
{
	json_int_t invocations = number(from, CMON_ATTR_INVOCATIONS);
	json_int_t responses = number(from, CMON_ATTR_RESPONSES);

	/* clang-format off */
	return json_pack("{ss*,sI,so,sI,sI,so,ss,ss,sb,sI,sI,sI,sI,sI,sI,sI,sI}",
		"event", event,
		"id", number(from, CMON_ATTR_ID),
		"owner", owner_of(owners, number(from, CMON_ATTR_UID)),
		"uid", number(from, CMON_ATTR_UID),
		"pid", number(from, CMON_ATTR_PID),
		"name", text_of(from[CMON_ATTR_NAME] ? nla_get_string(from[CMON_ATTR_NAME]) : ""),
		"variant", name_in(cmon_variant_names, number(from, CMON_ATTR_VARIANT)),
		"placement", name_in(cmon_placement_names, number(from, CMON_ATTR_PLACEMENT)),
		"ioctl_only", !!(number(from, CMON_ATTR_FLAGS) & CMON_CONFIG_IOCTL_ONLY),
		"lanes", number(from, CMON_ATTR_LANES),
		"max_lanes", number(from, CMON_ATTR_MAX_LANES),
		"capacity", number(from, CMON_ATTR_CAPACITY),
		"events", invocations + responses,
		"invocations", invocations,
		"responses", responses,
		"refused", number(from, CMON_ATTR_REFUSED),
		"memory", number(from, CMON_ATTR_MEMORY));
	/* clang-format on */
}

static int take_message(struct nl_msg *message, void *context)
{
	struct nlattr *attributes[CMON_ATTR_COUNT];
	struct nlmsghdr *header = nlmsg_hdr(message);
	struct netlink *netlink = context;
	unsigned int command;
	json_t *monitor;

	if (nlmsg_get_src(message)->nl_pid ||
	    genlmsg_parse(header, 0, attributes, CMON_ATTR_MAX, policy))
		return NL_SKIP;
	command = genlmsg_hdr(header)->cmd;
	if (command < CMON_CMD_GET || command > CMON_CMD_GONE)
		return NL_SKIP;
	monitor = monitor_of(attributes, event_names[command], netlink->owners);
	if (json_array_append_new(netlink->into, monitor))
		netlink->error = -ENOMEM;
	return NL_OK;
}

static int connect_to_family(struct netlink *netlink)
{
	int error;

	netlink->owners = json_object();
	netlink->socket = nl_socket_alloc();
	if (!netlink->owners || !netlink->socket)
		return -ENOMEM;
	error = genl_connect(netlink->socket);
	if (error)
		return errno_of(error);
	netlink->family = genl_ctrl_resolve(netlink->socket, CMON_GENL_NAME);
	return errno_of(netlink->family);
}

int netlink_open(struct netlink **out)
{
	struct netlink *netlink = calloc(1, sizeof(*netlink));
	int error = netlink ? connect_to_family(netlink) : -ENOMEM;

	if (error)
		netlink_close(netlink);
	else
		*out = netlink;
	return error;
}

void netlink_close(struct netlink *netlink)
{
	if (!netlink)
		return;
	nl_socket_free(netlink->socket);
	json_decref(netlink->owners);
	free(netlink);
}

static int receive(struct netlink *netlink, json_t *into)
{
	int result;

	netlink->into = into;
	netlink->error = 0;
	nl_socket_modify_cb(netlink->socket, NL_CB_VALID, NL_CB_CUSTOM, take_message, netlink);
	result = nl_recvmsgs_default(netlink->socket);
	return result == -NLE_AGAIN ? 0 : errno_of(result) ?: netlink->error;
}

int netlink_list(struct netlink *netlink, json_t **monitors)
{
	int error = errno_of(genl_send_simple(netlink->socket, netlink->family, CMON_CMD_GET,
					      CMON_GENL_VERSION, NLM_F_DUMP));

	if (error)
		return error;
	*monitors = json_array();
	error = *monitors ? receive(netlink, *monitors) : -ENOMEM;
	if (error)
		json_decref(*monitors);
	return error;
}

int netlink_subscribe(struct netlink *netlink)
{
	int group = genl_ctrl_resolve_grp(netlink->socket, CMON_GENL_NAME, CMON_GENL_GROUP_EVENTS);

	if (group < 0)
		return errno_of(group);
	nl_socket_disable_seq_check(netlink->socket);
	nl_socket_set_buffer_size(netlink->socket, NEWS_BUFFER_SIZE, 0);
	nl_socket_set_nonblocking(netlink->socket);
	return errno_of(nl_socket_add_membership(netlink->socket, group));
}

int netlink_fd(const struct netlink *netlink)
{
	return nl_socket_get_fd(netlink->socket);
}

int netlink_read_news(struct netlink *netlink, json_t *news)
{
	return receive(netlink, news);
}
