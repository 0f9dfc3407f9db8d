/* gt3x.h: finds the records in the log of an ActiGraph .gt3x file.
 *
 * A record is the byte 0x1E, a type, a 32-bit time, a 16-bit size, the payload, and a checksum. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { JG_GT3X_FRAME = 9 }; /* the bytes of a record beside its payload */

typedef struct {
    int64_t type; /* or -1 for a stretch of damaged bytes */
    int64_t seconds;
    int64_t offset; /* of the payload */
    int64_t size;
} jg_gt3x_record;

/* Lists the records of log[0..n) in out[n / JG_GT3X_FRAME * 2 + 1] and returns how many there are. *used is where
 * the next call must start: at a record that the end of the bytes cuts short, unless these are the `last` bytes. */
size_t jg_gt3x_index(const uint8_t *log, size_t n, bool last, jg_gt3x_record *out, size_t *used);
