/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The one reader that empties a monitor's lanes, and so makes them rings. It
 * belongs to the process that opened it, and is closed before its monitor.
 */
#ifndef CMON_LIB_DRAIN_H
#define CMON_LIB_DRAIN_H

#include "lib/reader.h"

struct cmon_drain;

/* Starts where the last drain stopped. 0, or -EBUSY if the monitor has a reader already. */
int cmon_drain_open(struct cmon_drain **out, struct cmon *mon, enum cmon_drain_mode mode);
void cmon_drain_close(struct cmon_drain *drain);

struct cmon *cmon_drain_monitor(const struct cmon_drain *drain);

/* Passes on the events up to a new cut. They keep their room until cmon_drain_release(). */
int cmon_drain_read(struct cmon_drain *drain, struct cmon_sink *sink);
int cmon_drain_release(struct cmon_drain *drain);

/* The totals of all reads so far. Refusals before an earlier drain's end are left out. */
struct cmon_tally cmon_drain_tally(const struct cmon_drain *drain);

/* Returns early when a writer waits for room, or a signal is handled. */
void cmon_drain_sleep(struct cmon_drain *drain, unsigned int microseconds);

#endif
