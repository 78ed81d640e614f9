/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The CPUs that this process may use, their NUMA nodes, and where to pin threads. */
#ifndef CMON_BENCH_TOPOLOGY_H
#define CMON_BENCH_TOPOLOGY_H

#include <stddef.h>

#include <jansson.h>

enum pinning {
	PIN_COMPACT, /* fill one node before the next */
	PIN_SPREAD,  /* take the nodes in turn */
};

/* Indexed by the enum, and ends with NULL. */
extern const char *const pinning_names[];

struct cpu {
	int id;
	int node;
	int sibling; /* 0 for the first hardware thread of its core */
};

struct topology {
	struct cpu *cpus; /* in compact order; for free() */
	size_t nr_cpus;
	size_t nr_nodes; /* that have some of @cpus */
};

/* 0 or a negative errno. A kernel without NUMA gives one node. */
int topology_read(struct topology *topology);

/* Puts @cpus in compact order, and counts their nodes. */
void topology_settle(struct topology *topology);

/*
 * A CPU for each of @count threads. A node's cores all get one thread before any
 * gets a second, and past the last CPU the choice starts over.
 */
void topology_pin(const struct topology *topology, enum pinning pinning, struct cpu *chosen,
		  size_t count);

/* How many of the CPUs are on the node of the one at @place, from there on. */
size_t topology_node_size(const struct topology *topology, size_t place);

/* What someone needs to know to judge figures from this machine. */
json_t *topology_json(const struct topology *topology);

/* Bytes of memory that can be had without swapping. */
double topology_free_memory(void);

#endif
