/* checksum.h: the CRC-32 of zlib. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Goes on from `crc`, which is 0 at the start. */
uint32_t jg_crc32(uint32_t crc, const void *bytes, size_t length);
