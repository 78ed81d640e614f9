// SPDX-License-Identifier: GPL-2.0 OR MIT
/* All that a client can see of a monitor, in a form that can be compared. */
#include <fcntl.h>

#include "snapshot.h"

#define REFUSED_WORD (offsetof(struct cmon_lane_header, refused) / sizeof(uint64_t))

static uint64_t digest(uint64_t hash, int fd, uint64_t offset, uint64_t size, size_t skipped_word)
{
	uint64_t *words = map(fd, offset, size, PROT_READ);

	for (size_t i = 0; i < size / sizeof(*words); i++)
		hash = (hash + (i == skipped_word ? 0 : words[i]) + 1) * 0x9e3779b97f4a7c15ULL;
	munmap(words, size);
	return hash;
}

struct snapshot snapshot_take(const struct monitor *mon)
{
	const struct cmon_layout *layout = &mon->layout;
	struct cmon_stats stats = stats_of(mon);
	struct snapshot now = {
		.refused = stats.refused,
		.monitors = total("monitors"),
		.memory = total("memory"),
		.next_fd = MUST(fcntl(mon->fd, F_DUPFD, 0)),
	};

	close(now.next_fd);
	now.digest = digest(0, mon->fd, 0, layout->control_size, SIZE_MAX);
	now.digest = digest(now.digest, mon->fd, layout->cells_offset, layout->cells_size,
			    SIZE_MAX);
	for (uint32_t lane = 0; lane < stats.lanes; lane++)
		now.digest = digest(now.digest, mon->fd, lane_offset(mon, lane), layout->lane_size,
				    REFUSED_WORD);
	return now;
}

bool snapshot_holds(const struct monitor *mon, const struct snapshot *before, int refusals)
{
	struct snapshot now = snapshot_take(mon);

	return now.digest == before->digest && now.refused == before->refused + refusals &&
	       now.monitors == before->monitors && now.memory == before->memory &&
	       now.next_fd == before->next_fd;
}
