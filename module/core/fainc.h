/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* FAInc: every stamp is a fetch-and-increment of one counter, so no two are equal. */
#ifndef CMON_CORE_FAINC_H
#define CMON_CORE_FAINC_H

#include "writer.h"

static __always_inline __u64 cmon_fainc_stamp(const struct cmon_writer *writer)
{
	return cmon_fetch_inc(writer->own_cell);
}

#endif
