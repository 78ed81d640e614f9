// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Operations whose true order is known. */
#include "ticket.h"

int64_t ticket_draw(struct cmon_lane *lane, uint32_t *counter)
{
	int64_t id = cmon_lane_invoke(lane, CMON_FETCH_ADD, UINT64_MAX, 1, 1ULL << 32);
	uint64_t ticket = __atomic_fetch_add(counter, 1, __ATOMIC_SEQ_CST);

	return cmon_lane_respond(lane, id, CMON_DONE, 2 * ticket + 1) ?: id;
}
