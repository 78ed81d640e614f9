// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finding the monitor of "causalmon record". */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "lib/monitor.h"
#include "lib/recorder.h"

struct recorder {
	uint64_t fd;
	uint64_t id;
	uint64_t backend;
	struct sockaddr_un address;
	socklen_t address_size;
};

bool cmon_recorder_present(void)
{
	const char *text = secure_getenv(CMON_RECORDER_VARIABLE);

	return text && *text;
}

static bool parse_number(const char **text, uint64_t *number)
{
	char *end;

	*number = strtoull(*text, &end, 10);
	if (end == *text || *end != ',')
		return false;
	*text = end + 1;
	return true;
}

static bool parse(const char *text, struct recorder *recorder)
{
	size_t length;

	if (!text || !parse_number(&text, &recorder->fd) || !parse_number(&text, &recorder->id) ||
	    !parse_number(&text, &recorder->backend))
		return false;
	length = strcspn(text, ",");
	if (recorder->fd > INT_MAX || length >= sizeof(recorder->address.sun_path))
		return false;
	recorder->address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	memcpy(recorder->address.sun_path + 1, text, length);
	recorder->address_size = offsetof(struct sockaddr_un, sun_path) + 1 + length;
	return true;
}

/* Anyone may take an abstract name once its owner has gone. */
static bool peer_is_trusted(int connection)
{
	struct ucred peer;
	socklen_t size = sizeof(peer);

	return !getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &peer, &size) &&
	       (peer.uid == 0 || peer.uid == geteuid());
}

static int receive_descriptor(const struct recorder *recorder)
{
	union {
		struct cmsghdr header;
		char room[CMSG_SPACE(sizeof(int))];
	} control = {};
	char byte;
	struct iovec data = { .iov_base = &byte, .iov_len = 1 };
	struct msghdr message = {
		.msg_iov = &data,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = CMSG_LEN(sizeof(int)),
	};
	const struct sockaddr *address = (const struct sockaddr *)&recorder->address;
	int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	int fd = -1;

	if (connection < 0)
		return -1;
	if (!TEMP_FAILURE_RETRY(connect(connection, address, recorder->address_size)) &&
	    peer_is_trusted(connection) &&
	    TEMP_FAILURE_RETRY(recvmsg(connection, &message, MSG_CMSG_CLOEXEC)) == 1 &&
	    control.header.cmsg_type == SCM_RIGHTS)
		memcpy(&fd, CMSG_DATA(&control.header), sizeof(fd));
	close(connection);
	return fd;
}

static int attach(struct cmon **mon, const struct recorder *recorder, int fd)
{
	int error = cmon_attach(mon, fd, recorder->backend);

	if (error)
		return error == -EBADF || error == -EOPNOTSUPP ? -ENOTCONN : error;
	if ((*mon)->id == recorder->id)
		return 0;
	cmon_close(*mon);
	return -ENOTCONN;
}

int cmon_recorder_attach(struct cmon **out, unsigned int placement)
{
	struct recorder recorder;
	struct cmon *mon;
	int error, fd;

	if (!parse(secure_getenv(CMON_RECORDER_VARIABLE), &recorder))
		return -ENOTCONN;
	error = attach(&mon, &recorder, (int)recorder.fd);
	if (error == -ENOTCONN) {
		fd = receive_descriptor(&recorder);
		if (fd < 0)
			return -ENOTCONN;
		error = attach(&mon, &recorder, fd);
		close(fd);
	}
	if (error)
		return error;

	/* External is also what a program gets by saying nothing, so the recorder may overrule it. */
	if (placement != CMON_EXTERNAL && placement != mon->config.placement) {
		cmon_close(mon);
		return -EPROTOTYPE;
	}
	*out = mon;
	return 0;
}
