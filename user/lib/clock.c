// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Whether this machine's clock can stand in for a shared counter. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/clock.h"
#include "lib/names.h"

#define SOURCE_FILE "/sys/devices/system/clocksource/clocksource0/current_clocksource"

void cmon_clock_source(char name[CMON_CLOCK_SOURCE_SIZE])
{
	FILE *file = fopen(SOURCE_FILE, "re");

	if (!file || !fgets(name, CMON_CLOCK_SOURCE_SIZE, file))
		name[0] = '\0';
	name[strcspn(name, "\n")] = '\0';
	if (file)
		fclose(file);
}

bool cmon_clock_source_is_suitable(const char *name)
{
	/*
	 * One device for all CPUs, or counters that the kernel or the hypervisor
	 * keeps in step, and drops when they are not. The port has fences for x86
	 * and arm64 alone.
	 */
	static const char *const suitable[] = {
		"tsc",	"kvm-clock", "hyperv_clocksource_tsc_page",
		"hpet", "acpi_pm",   "arch_sys_counter",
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

uint64_t cmon_clock_namespace(void)
{
	struct stat space;

	return stat("/proc/thread-self/ns/time", &space) ? 0 : space.st_ino;
}
