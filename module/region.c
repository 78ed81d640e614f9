// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Zeroed, accounted pages that both the kernel and user space can map. */
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "compat.h"
#include "region.h"

/* The size is a client's choice, so failing is better than the OOM killer or a warning. */
#define REGION_GFP (GFP_KERNEL_ACCOUNT | __GFP_ZERO | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* Page by page, since vmalloc_user() neither takes a node nor charges a cgroup. */
int cmon_region_alloc(struct cmon_region *region, u64 offset, u64 size,
		      int (*node_of)(const void *context, u64 offset), const void *context)
{
	int error = -ENOMEM;

	*region = (struct cmon_region){ .pgoff = offset >> PAGE_SHIFT };
	region->pages = kvcalloc(size >> PAGE_SHIFT, sizeof(struct page *), REGION_GFP);
	if (!region->pages)
		return -ENOMEM;

	for (u64 done = 0; done < size; done += PAGE_SIZE) {
		int node = node_of ? node_of(context, done) : NUMA_NO_NODE;
		struct page *page;

		if (fatal_signal_pending(current)) {
			error = -EINTR;
			goto err_free;
		}
		page = alloc_pages_node(node, REGION_GFP, 0);
		if (!page)
			goto err_free;
		region->pages[region->nr_pages++] = page;
		cond_resched();
	}

	region->memory = vmap(region->pages, region->nr_pages, VM_MAP, PAGE_KERNEL);
	if (region->memory)
		return 0;
err_free:
	cmon_region_free(region);
	return error;
}

void cmon_region_free(struct cmon_region *region)
{
	vunmap(region->memory);
	while (region->nr_pages) {
		put_page(region->pages[--region->nr_pages]);
		cond_resched();
	}
	kvfree(region->pages);
	*region = (struct cmon_region){};
}

/* Every page is mapped from the start; this only undoes a client's MADV_DONTNEED. */
static vm_fault_t region_fault(struct vm_fault *fault)
{
	const struct cmon_region *region = fault->vma->vm_private_data;
	pgoff_t index = fault->pgoff - region->pgoff;

	if (index >= region->nr_pages)
		return VM_FAULT_SIGBUS;
	fault->page = region->pages[index];
	get_page(fault->page);
	return 0;
}

static const struct vm_operations_struct region_vm_ops = {
	.fault = region_fault,
};

int cmon_region_mmap(struct cmon_region *region, struct vm_area_struct *vma, bool may_write)
{
	pgoff_t first = vma->vm_pgoff - region->pgoff;
	unsigned long count = vma_pages(vma);

	if (!(vma->vm_flags & VM_MAYSHARE))
		return -EINVAL;
	if (first >= region->nr_pages || count > region->nr_pages - first)
		return -ENXIO;
	if (!may_write) {
		if (vma->vm_flags & VM_WRITE)
			return -EACCES;
		/* Or mprotect() would bring writing back. */
		vm_flags_clear(vma, VM_MAYWRITE);
	}

	vm_flags_set(vma, VM_MIXEDMAP | VM_DONTEXPAND | VM_DONTDUMP);
	vma->vm_ops = &region_vm_ops;
	vma->vm_private_data = region;
	return vm_insert_pages(vma, vma->vm_start, region->pages + first, &count);
}
