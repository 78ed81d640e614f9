// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The fuzzer's mappings, and the scribbling over them. */
#include "fuzz.h"

/* Where the kernel puts nothing by itself, so that a hole is never filled by something of ours. */
#define ARENA ((char *)(1ULL << 44))

/* Of the last writable mapping at each place. */
static uint32_t sizes[NR_PLACES];
static bool holds_cells[NR_PLACES];

void *fuzz_place(unsigned int place)
{
	return ARENA + (size_t)place * PLACE_SIZE;
}

static void map_something(struct fuzzer *fuzzer, unsigned int place)
{
	uint64_t *random = &fuzzer->random;
	unsigned int lane = random_below(random, NR_LANES);
	int protection = random_below(random, 8) ? READ_WRITE : PROT_READ;
	struct monitor mon = { .fd = MONITOR_FD(lane % NR_MONITORS) };
	struct cmon_ioc_info info;
	uint64_t offset, size;
	int fd = mon.fd;

	if (call(fd, CMON_IOC_INFO, &info))
		return;
	mon.layout = info.layout;
	offset = lane_offset(&mon, fuzz_lane_number(lane));
	size = mon.layout.lane_size;
	switch (random_below(random, 8)) {
	case 0 ... 1:
		offset = mon.layout.cells_offset;
		size = mon.layout.cells_size;
		break;
	case 2:
		offset = random_edge(random) * PAGE;
		size = random_below(random, 8) * PAGE;
		break;
	case 3 ... 6:
		fd = LANE_FD(lane);
		break;
	}
	size = size < PLACE_SIZE ? size : PLACE_SIZE;
	if (mmap(fuzz_place(place), size, protection,
		 MAP_FIXED | (random_below(random, 16) ? MAP_SHARED : MAP_PRIVATE), fd,
		 (off_t)offset) == MAP_FAILED ||
	    !(protection & PROT_WRITE))
		return;
	__atomic_store_n(&sizes[place], size, __ATOMIC_RELAXED);
	__atomic_store_n(&holds_cells[place], offset == mon.layout.cells_offset, __ATOMIC_RELAXED);
	fuzzer->writable_maps++;
}

void fuzz_mapping(struct fuzzer *fuzzer)
{
	static const int advice[] = { MADV_DONTNEED, MADV_DOFORK, MADV_REMOVE,
				      MADV_POPULATE_WRITE };
	uint64_t *random = &fuzzer->random;
	unsigned int place = random_below(random, NR_PLACES);
	char *memory = fuzz_place(place) + random_below(random, 2) * PAGE;
	size_t size = (1 + random_below(random, 3)) * PAGE;

	switch (random_below(random, 12)) {
	case 0:
		munmap(fuzz_place(place), PLACE_SIZE);
		break;
	case 1:
		munmap(memory, size);
		break;
	case 2:
		mprotect(memory, size, random_below(random, 2) ? READ_WRITE : PROT_READ);
		break;
	case 3:
		madvise(memory, size, advice[random_below(random, ARRAY_SIZE(advice))]);
		break;
	case 4:
		mremap(memory, random_below(random, 3) * PAGE, size, MREMAP_MAYMOVE | MREMAP_FIXED,
		       fuzz_place(random_below(random, NR_PLACES)));
		break;
	default:
		map_something(fuzzer, place);
	}
}

static sigjmp_buf recovery;
static __thread volatile bool scribbling;

static void recover(int signal)
{
	if (!scribbling)
		abort();
	siglongjmp(recovery, 1);
}

static bool scribble_over(volatile uint64_t *words, uint32_t count, bool cells, uint64_t *random)
{
	if (sigsetjmp(recovery, 0)) {
		scribbling = false;
		return false;
	}
	scribbling = true;
	/* Striped's bitmap and a lane's lengths steer the most; a wild length soon jams its lane. */
	if (cells)
		words[0] = random_edge(random);
	else if (!random_below(random, 16))
		words[random_below(random, 3)] = random_edge(random);
	for (int i = 0; i < 16; i++)
		words[random_below(random, count)] = random_edge(random);
	scribbling = false;
	return true;
}

unsigned int fuzz_scribble(uint64_t *random)
{
	const struct sigaction action = { .sa_handler = recover, .sa_flags = SA_NODEFER };
	unsigned int written = 0;

	sigaction(SIGSEGV, &action, NULL);
	sigaction(SIGBUS, &action, NULL);
	for (unsigned int place = 0; place < NR_PLACES; place++) {
		uint32_t size = __atomic_load_n(&sizes[place], __ATOMIC_RELAXED);
		bool cells = __atomic_load_n(&holds_cells[place], __ATOMIC_RELAXED);

		written += size &&
			   scribble_over(fuzz_place(place), size / sizeof(uint64_t), cells, random);
	}
	return written;
}
