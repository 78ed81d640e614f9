// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Writes the events of "workload flood 1 OPS" through LTTng-UST, for tests/bench/streaming. */
#include <stdio.h>
#include <stdlib.h>

#include "yardsticks/yardsticks.h"

int main(int argc, char **argv)
{
	const struct logger *logger = logger_lttng();

	if (argc == 2 && logger)
		return logger->run(NULL, NULL, strtoull(argv[1], NULL, 10));
	fputs("tracer needs a number of operations, and a session that records it\n", stderr);
	return 2;
}
