// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Records three operations and asks for their order, with the uapi header and no library. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include <linux/causalmon.h>

static int call(int fd, unsigned long command, void *argument)
{
	int result = ioctl(fd, command, argument);

	if (result < 0)
		err(2, "ioctl %#lx", command);
	return result;
}

static __u64 invoke(int lane, __u32 method, __u64 argument)
{
	struct cmon_ioc_inv inv = { .method = method, .arg = { argument } };

	call(lane, CMON_IOC_ADD_INV, &inv);
	return inv.id;
}

static void respond(int lane, __u64 id, __u64 result)
{
	struct cmon_ioc_res res = { .outcome = CMON_DONE, .id = id, .result = result };

	call(lane, CMON_IOC_ADD_RES, &res);
}

int main(void)
{
	struct cmon_config config = { .variant = CMON_FAINC, .capacity = 1024 };
	struct cmon_ioc_join join = {};
	int device = open(CMON_DEVICE, O_RDWR);
	int monitor, first, second;
	__u64 a, b, c;

	if (device < 0)
		err(2, CMON_DEVICE);
	monitor = call(device, CMON_IOC_CREATE, &config);
	first = call(monitor, CMON_IOC_JOIN, &join);
	second = call(monitor, CMON_IOC_JOIN, &join);

	a = invoke(first, CMON_WRITE, 7);
	respond(first, a, 0);
	b = invoke(first, CMON_READ, 0);
	c = invoke(second, CMON_READ, 0);
	respond(first, b, 7);
	respond(second, c, 7);

	printf("a precedes c: %d\n",
	       call(monitor, CMON_IOC_PRECEDES, &(struct cmon_ioc_query){ .a = a, .b = c }));
	printf("b precedes c: %d\n",
	       call(monitor, CMON_IOC_PRECEDES, &(struct cmon_ioc_query){ .a = b, .b = c }));
	printf("b and c are concurrent: %d\n",
	       call(monitor, CMON_IOC_CONCURRENT, &(struct cmon_ioc_query){ .a = b, .b = c }));
	return 0;
}
