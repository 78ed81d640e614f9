/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The one reader that empties a monitor's lanes, and so makes them rings. */
#ifndef CMON_LIB_DRAIN_H
#define CMON_LIB_DRAIN_H

#include <causalmon.h>

struct cmon_drain;

/* 0, or -EBUSY if the monitor has a reader already. */
int cmon_drain_open(struct cmon_drain **drain, struct cmon *mon, enum cmon_drain_mode mode);
void cmon_drain_close(struct cmon_drain *drain);

#endif
