// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Two processes draw tickets from one counter in shared memory. */
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <causalmon.h>

int main(void)
{
	atomic_long *next = mmap(NULL, sizeof(*next), PROT_READ | PROT_WRITE,
				 MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct cmon *mon;
	int error = cmon_open(&mon, NULL);

	if (error) {
		fprintf(stderr, "%s\n", cmon_strerror(error));
		return 1;
	}
	if (next == MAP_FAILED || fork() < 0)
		return 1;

	for (int i = 0; i < 10000; i++) {
		int64_t id = cmon_invoke(mon, CMON_FETCH_ADD, 0, 1, 0);
		long ticket = atomic_fetch_add(next, 1);

		cmon_respond(mon, id, CMON_DONE, ticket);
	}
	wait(NULL);
	cmon_close(mon);
	return 0;
}
