/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A monitor for streaming, whose lanes are rings and so can be small. */
#ifndef CMON_LIVE_SIZING_H
#define CMON_LIVE_SIZING_H

#include <causalmon.h>

/*
 * cmon_open() of a private monitor. Where @options leaves them open, its lanes
 * and capacity are chosen so that it stays under 48 MiB with every lane in use.
 */
int sizing_open(struct cmon **mon, const struct cmon_options *options);

#endif
