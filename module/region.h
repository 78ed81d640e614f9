/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Zeroed, accounted pages that both the kernel and user space can map. */
#ifndef CMON_REGION_H
#define CMON_REGION_H

#include <linux/mm_types.h>

struct cmon_region {
	void *memory;
	struct page **pages;
	unsigned long nr_pages;
	pgoff_t pgoff; /* its place in the monitor's layout */
};

/* @node_of says where the page at an offset into the region belongs; NULL for the caller's node. */
int cmon_region_alloc(struct cmon_region *region, u64 offset, u64 size,
		      int (*node_of)(const void *context, u64 offset), const void *context);

/* Also takes a region that is zeroed, or whose allocation failed. */
void cmon_region_free(struct cmon_region *region);

/* The region must outlive @vma, which it does if the mapped file holds its monitor. */
int cmon_region_mmap(struct cmon_region *region, struct vm_area_struct *vma, bool may_write);

#endif
