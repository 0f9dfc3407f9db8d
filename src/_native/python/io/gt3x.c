#include "gt3x.h"

enum { SEPARATOR = 0x1E, HEADER = 8, LONGEST_PAYLOAD = 4096, DAMAGED = -1 };

static bool sums_up(const uint8_t *record, size_t n) {
    uint8_t sum = 0;
    for (size_t i = 0; i < n; i++) sum ^= record[i];
    return sum == 0xFF;
}

static int64_t little_endian(const uint8_t *bytes, int n) {
    int64_t value = 0;
    for (int i = 0; i < n; i++) value |= (int64_t)bytes[i] << 8 * i;
    return value;
}

size_t jg_gt3x_index(const uint8_t *log, size_t n, bool last, jg_gt3x_record *out, size_t *used) {
    size_t count = 0;
    size_t at = 0;
    bool lost = false;
    while (at < n) {
        const uint8_t *record = log + at;
        if (*record == SEPARATOR) {
            const size_t size = n - at >= HEADER ? (size_t)little_endian(record + 6, 2) : 0;
            const size_t length = size + JG_GT3X_FRAME;
            const bool whole = length <= n - at;
            if (length >= n - at && !last) break;
            /* Among damaged bytes one false start in 256 has the right checksum, so more must fit. */
            const bool likely =
                !lost || (whole && size <= LONGEST_PAYLOAD && (length == n - at || record[length] == SEPARATOR));
            if (whole && likely && sums_up(record, length)) {
                out[count++] =
                    (jg_gt3x_record){record[1], little_endian(record + 2, 4), (int64_t)(at + HEADER), (int64_t)size};
                at += length;
                lost = false;
                continue;
            }
        }
        const bool padding = *record == 0 || *record == 0xFF;
        if (!lost && !padding) {
            out[count++] = (jg_gt3x_record){DAMAGED, 0, (int64_t)at, 0};
            lost = true;
        }
        at++;
    }
    *used = at;
    return count;
}
