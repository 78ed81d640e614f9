// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Fuzzes the decoding of text and the choice of a format. */
#include <stdlib.h>

#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t *wide = calloc(2 * size + 1, 1);

	fuzz_any(data, size);
	if (!wide)
		abort();
	/* As UTF-16, which chance would seldom write. Bytes from 0xd8 up make surrogates. */
	for (size_t i = 0; i < size; i++)
		wide[2 * i + ((size & 1) ^ (data[i] >= 0xd8))] = data[i];
	fuzz_any(wide, 2 * size);
	free(wide);
	return 0;
}
