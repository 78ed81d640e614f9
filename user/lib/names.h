/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The words for variants, backends and placements. */
#ifndef CMON_LIB_NAMES_H
#define CMON_LIB_NAMES_H

/* Each is indexed by its enum, and ends with NULL. */
extern const char *const cmon_variant_names[];
extern const char *const cmon_backend_names[];
extern const char *const cmon_placement_names[];

/* The index of @name in @names, or -1. */
int cmon_name_find(const char *const *names, const char *name);

#endif
