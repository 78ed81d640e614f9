/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Whether this machine's clock can stand in for a shared counter. */
#ifndef CMON_LIB_CLOCK_H
#define CMON_LIB_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

#define CMON_CLOCK_SOURCE_SIZE 64

/* The kernel's name for its clock source; empty if sysfs does not say. */
void cmon_clock_source(char name[CMON_CLOCK_SOURCE_SIZE]);
bool cmon_clock_source_is_suitable(const char *name);
bool cmon_clock_is_suitable(void);

/* Identifies the caller's time namespace; 0 if the kernel has none, or /proc does not say. */
uint64_t cmon_clock_namespace(void);

#endif
