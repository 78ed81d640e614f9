/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The kernel's side of port.h. */
#ifndef CMON_CORE_PORT_KERNEL_H
#define CMON_CORE_PORT_KERNEL_H

#include <linux/atomic.h>
#include <linux/errno.h>
#include <linux/smp.h>
#include <linux/timekeeping.h>

#ifndef CONFIG_64BIT
#error "causalmon needs a 64-bit kernel: its words are shared with user space, without locks"
#endif

static __always_inline __u64 cmon_load(const __u64 *word)
{
	return READ_ONCE(*word);
}

static __always_inline void cmon_store(__u64 *word, __u64 value)
{
	WRITE_ONCE(*word, value);
}

static __always_inline __u64 cmon_load_acquire(const __u64 *word)
{
	return smp_load_acquire(word); /* Each caller names its partner. */
}

static __always_inline void cmon_store_release(__u64 *word, __u64 value)
{
	smp_store_release(word, value); /* Each caller names its partner. */
}

static __always_inline __u64 cmon_fetch_inc(__u64 *word)
{
	return atomic64_fetch_inc((atomic64_t *)word);
}

static __always_inline void cmon_set_bits(__u64 *word, __u64 bits)
{
	atomic64_or(bits, (atomic64_t *)word);
}

static __always_inline void cmon_mb(void)
{
	smp_mb(); /* Each caller names its partner. */
}

static __always_inline void cmon_rmb(void)
{
	smp_rmb(); /* Each caller names its partner. */
}

static __always_inline void cmon_wmb(void)
{
	smp_wmb(); /* Each caller names its partner. */
}

static __always_inline void cmon_mb_after_sum(void)
{
	/* x86 lets nothing pass a load, and the increment emptied the store buffer. */
	if (IS_ENABLED(CONFIG_X86))
		barrier();
	else
		cmon_mb();
}

static __always_inline unsigned int cmon_cpu(void)
{
	return raw_smp_processor_id();
}

static __always_inline __u64 cmon_clock(void)
{
	__u64 now;

	/* smp_mb() orders accesses only; a counter read has to wait for mb(). */
	mb();
	now = ktime_get_ns();
#ifdef CONFIG_ARM64
	isb();
#else
	rmb(); /* On x86 this is LFENCE, which no later instruction passes. */
#endif
	return now;
}

#endif
