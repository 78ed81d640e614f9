// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The 32-bit writer of order_test.c: client32 MONITOR-FD COUNTER-FD ioctl|mapped.
 * For each count on standard input it draws that many tickets, and prints the last id.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ticket.h"

/* The two ioctls that the library does not use, one of them with a pointer inside. */
static int reads_back(int monitor, uint64_t previous, uint64_t id)
{
	struct cmon_inv_record record = {};
	struct cmon_ioc_read read = {
		.lane = CMON_ID_LANE(id),
		.first = CMON_ID_POSITION(id),
		.buffer = (uintptr_t)&record,
		.count = 1,
	};

	return ioctl(monitor, CMON_IOC_READ, &read) == 1 && record.key == UINT64_MAX &&
	       record.arg[1] == 1ULL << 32 &&
	       ioctl(monitor, CMON_IOC_PRECEDES, &(struct cmon_ioc_query){ previous, id, 0 }) == 1;
}

int main(int argc, char **argv)
{
	struct cmon_lane *lane;
	uint32_t *counter, count;
	struct cmon *mon;
	int64_t first, id;

	if (UINTPTR_MAX != UINT32_MAX || argc != 4 ||
	    cmon_attach(&mon, strtol(argv[1], NULL, 10),
			strcmp(argv[3], "ioctl") ? CMON_MAPPED : CMON_IOCTL) ||
	    cmon_join(mon, &lane))
		return 2;
	counter = mmap(NULL, sizeof(*counter), PROT_READ | PROT_WRITE, MAP_SHARED,
		       strtol(argv[2], NULL, 10), 0);
	if (counter == MAP_FAILED)
		return 2;

	first = id = ticket_draw(lane, counter);
	while (read(STDIN_FILENO, &count, sizeof(count)) == sizeof(count)) {
		while (count--)
			id = ticket_draw(lane, counter);
		if (id < 0 || !reads_back(cmon_fd(mon), first, id) ||
		    write(STDOUT_FILENO, &id, sizeof(id)) != sizeof(id))
			return 1;
	}
	return 0;
}
