// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Whether this machine's clock can stand in for a shared counter. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/clock.h"
#include "lib/names.h"

#define SOURCE_FILE "/sys/devices/system/clocksource/clocksource0/current_clocksource"

static void read_first_line(const char *path, char *line, int size)
{
	FILE *file = fopen(path, "re");

	if (!file || !fgets(line, size, file))
		line[0] = '\0';
	line[strcspn(line, "\n")] = '\0';
	if (file)
		fclose(file);
}

void cmon_clock_source(char name[CMON_CLOCK_SOURCE_SIZE])
{
	read_first_line(SOURCE_FILE, name, CMON_CLOCK_SOURCE_SIZE);
}

bool cmon_clock_source_is_suitable(const char *name)
{
	/*
	 * One device for all CPUs, or counters that the kernel or the hypervisor
	 * keeps in step, and drops when they are not. The port has fences for x86
	 * and arm64 alone.
	 */
	static const char *const suitable[] = {
		"tsc",	   "kvm-clock",	       "hyperv_clocksource_tsc_page",
		"hpet",	   "acpi_pm",	       "arch_sys_counter",
		NULL,
	};

	return cmon_name_find(suitable, name) >= 0;
}

bool cmon_clock_is_suitable(void)
{
	char name[CMON_CLOCK_SOURCE_SIZE];

	cmon_clock_source(name);
	return cmon_clock_source_is_suitable(name);
}

uint64_t cmon_clock_offset(void)
{
	char line[80], *rest;
	uint64_t seconds;

	/* "monotonic SECONDS NANOSECONDS"; a kernel without time namespaces has no such file. */
	read_first_line("/proc/self/timens_offsets", line, sizeof(line));
	seconds = strtoll(line + strcspn(line, " "), &rest, 10);
	return seconds * 1000000000 + strtoull(rest, NULL, 10);
}
