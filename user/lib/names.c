// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The words for variants, backends and placements. */
#include <string.h>

#include "core/variants.h"
#include "lib/names.h"

const char *const cmon_variant_names[] = { CMON_VARIANTS(CMON_ROW_NAME) NULL };
const char *const cmon_backend_names[] = { "auto", "ioctl", "mapped", "embedded", NULL };
const char *const cmon_placement_names[] = { "external", "internal", "unilateral", NULL };

int cmon_name_find(const char *const *names, const char *name)
{
	for (int i = 0; names[i]; i++)
		if (!strcmp(names[i], name))
			return i;
	return -1;
}
