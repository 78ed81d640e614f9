/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Operations whose true order is known. Each draws a ticket from one counter, or
 * only looks at it, and so an operation that precedes another has no greater result.
 */
#ifndef GUEST_TICKET_H
#define GUEST_TICKET_H

#include <causalmon.h>

/* The id, or a negative errno. The result is twice the ticket plus one; a look gives twice. */
int64_t ticket_draw(struct cmon_lane *lane, uint32_t *counter);

#endif
