/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The fuzzer's world. Its threads share a few numbered descriptors and a few
 * places for mappings, and replace them under one another without any lock.
 */
#ifndef GUEST_FUZZ_H
#define GUEST_FUZZ_H

#include "commands.h"
#include "genl.h"

enum { NR_MONITORS = 3, NR_LANES = 6, NR_PLACES = 8, PLACE_SIZE = 1 << 18 };

/* Monitor m has drain m, and the lanes that are m modulo their number. */
#define MONITOR_FD(monitor) (100 + (monitor))
#define DRAIN_FD(monitor) (110 + (monitor))
#define LANE_FD(lane) (120 + (lane))

struct fuzzer {
	uint64_t random;
	struct genl genl;
	int kernel_writer;
	unsigned int successes[NR_COMMANDS];
	unsigned int writable_maps, netlink_replies;
};

uint64_t random_word(uint64_t *random);
uint32_t random_below(uint64_t *random, uint32_t limit);
/* Small, nearly a power of two, or anything. */
uint64_t random_edge(uint64_t *random);

/* Each takes one random step. */
void fuzz_ioctl(struct fuzzer *fuzzer);
void fuzz_netlink(struct fuzzer *fuzzer);
void fuzz_mapping(struct fuzzer *fuzzer);

void *fuzz_place(unsigned int place);

/* Writes garbage into each mapping that is writable, and gives their number. */
unsigned int fuzz_scribble(uint64_t *random);

/* Only a hint, since another thread may have replaced the descriptor. */
uint32_t fuzz_lane_number(unsigned int lane);

#endif
