// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The little NUMA placement that the embedded backend needs, with libc alone. */
#include <glob.h>
#include <limits.h>
#include <linux/mempolicy.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/numa.h"

#define MAX_NODES 1024

unsigned int cmon_numa_node(void)
{
	unsigned int node;

	return getcpu(NULL, &node) ? 0 : node;
}

/* MAX_NODES if sysfs does not say. */
static unsigned long node_of_cpu(unsigned int cpu)
{
	unsigned long node = MAX_NODES;
	char pattern[64];
	glob_t found;
	int length = snprintf(pattern, sizeof(pattern), "/sys/devices/system/cpu/cpu%u/node*", cpu);

	if (!glob(pattern, 0, NULL, &found))
		node = strtoul(found.gl_pathv[0] + length - 1, NULL, 10);
	globfree(&found);
	return node;
}

void cmon_numa_prefer_cpu(void *address, unsigned int cpu)
{
	unsigned long nodes[MAX_NODES / LONG_BIT] = {};
	unsigned long node = node_of_cpu(cpu);
	uintptr_t page_size = getpagesize();

	if (node >= MAX_NODES)
		return;
	nodes[node / LONG_BIT] = 1UL << node % LONG_BIT;
	syscall(SYS_mbind, (uintptr_t)address & -page_size, page_size, MPOL_PREFERRED, nodes,
		MAX_NODES + 1, 0);
}
