// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Fuzzes the reader of Jepsen's EDN. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	fuzz_reader(cmon_edn_read, true, data, size);
	return 0;
}
