/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* CRC-32C, since libcausalmon may need nothing but libc. */
#ifndef CMON_LIB_CRC32C_H
#define CMON_LIB_CRC32C_H

#include <stddef.h>
#include <stdint.h>

/* Continues @crc, which is 0 at the start, over @data. */
uint32_t cmon_crc32c(uint32_t crc, const void *data, size_t size);

#endif
