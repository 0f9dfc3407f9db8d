#include "packed.h"

void jg_scale_counts(const jg_count_layout *layout, const int16_t *counts, size_t n, float *xyz) {
    const jg_count_layout l = *layout;
    for (size_t i = 0; i < n; i++) {
        for (int axis = 0; axis < 3; axis++) {
            xyz[3 * i + axis] = counts[l.width * i + l.places[axis]] * l.gains[axis] + l.offsets[axis];
        }
    }
}

void jg_unpack_12_bits(const jg_count_layout *layout, const uint8_t *packed, size_t n, float *xyz) {
    const jg_count_layout l = *layout;
    for (size_t i = 0; i < n; i++) {
        const size_t bit = 12 * l.width * i;
        const uint8_t *bytes = packed + bit / 8;
        const uint32_t head = (uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
        const uint64_t counts = ((uint64_t)head << 32 | (uint64_t)bytes[4] << 24) << bit % 8;
        for (int axis = 0; axis < 3; axis++) {
            const int32_t count = (int32_t)((int64_t)(counts << 12 * l.places[axis]) >> 52);
            xyz[3 * i + axis] = (float)count * l.gains[axis] + l.offsets[axis];
        }
    }
}

uint64_t jg_sum_squares(const int16_t *samples, size_t n) {
    /* Splitting one factor into bytes keeps a run's sums within 32 bits, where the compiler has dot products. */
    enum { RUN = 256 };
    int64_t total = 0;
    for (size_t first = 0; first < n; first += RUN) {
        const size_t count = n - first < RUN ? n - first : RUN;
        const int16_t *run = samples + first;
        int32_t high = 0;
        int32_t low = 0;
        for (size_t i = 0; i < count; i++) {
            high += run[i] * (int16_t)(run[i] >> 8);
            low += run[i] * (int16_t)(run[i] & 255);
        }
        total += (int64_t)high * 256 + low;
    }
    return (uint64_t)total;
}
