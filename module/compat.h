/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* All that differs between the kernels that we build for. */
#ifndef CMON_COMPAT_H
#define CMON_COMPAT_H

#include <linux/mm.h>
#include <linux/version.h>
#include <net/genetlink.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
static inline void vm_flags_set(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags |= flags;
}

static inline void vm_flags_clear(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags &= ~flags;
}
#endif

/* What keeps a multicast group to administrators. The field came in 6.1.68, 6.6.7 and 6.7. */
#if defined(GENL_MCAST_CAP_SYS_ADMIN)
#define CMON_GROUP_ADMIN_ONLY .flags = GENL_MCAST_CAP_SYS_ADMIN
#elif LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 7) ||     \
	(LINUX_VERSION_CODE >= KERNEL_VERSION(6, 1, 68) && \
	 LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0))
#define CMON_GROUP_ADMIN_ONLY .cap_sys_admin = 1
#else
#define CMON_GROUP_ADMIN_ONLY .flags = GENL_UNS_ADMIN_PERM
#endif

#endif
