// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Fuzzes the reader of Jepsen's logs. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	fuzz_reader(cmon_log_read, true, data, size);
	return 0;
}
