/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The little NUMA placement that the embedded backend needs, with libc alone. */
#ifndef CMON_LIB_NUMA_H
#define CMON_LIB_NUMA_H

/* The caller's node, or 0. */
unsigned int cmon_numa_node(void);

/* Asks that the untouched page at @address come from the node of @cpu. Only a hint. */
void cmon_numa_prefer_cpu(void *address, unsigned int cpu);

#endif
