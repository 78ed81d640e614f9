// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Fuzzes the reader of fastlin's columns. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	fuzz_reader(cmon_fastlin_read, false, data, size);
	return 0;
}
