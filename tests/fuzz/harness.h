/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What every fuzz target holds its reader to. A breach aborts. */
#ifndef CMON_TESTS_FUZZ_HARNESS_H
#define CMON_TESTS_FUZZ_HARNESS_H

#include "history/text/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Reads @data in whatever format it seems to be. */
void fuzz_any(const uint8_t *data, size_t size);

/* Gives @data to one reader, whatever it seems to be. */
void fuzz_reader(int (*read)(struct cmon_text *text), bool jepsen, const uint8_t *data,
		 size_t size);

#endif
