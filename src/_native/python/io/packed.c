#include "packed.h"

static int16_t signed_12_bits(unsigned bits) { return (int16_t)((int)(bits ^ 0x800u) - 0x800); }

void jg_unpack_12_bits(const uint8_t *packed, size_t n, int16_t *out) {
    for (size_t pair = 0; pair < n / 2; pair++) {
        const uint8_t *bytes = packed + 3 * pair;
        out[2 * pair] = signed_12_bits((unsigned)bytes[0] << 4 | bytes[1] >> 4);
        out[2 * pair + 1] = signed_12_bits((bytes[1] & 15u) << 8 | bytes[2]);
    }
    if (n % 2) {
        const uint8_t *bytes = packed + 3 * (n / 2);
        out[n - 1] = signed_12_bits((unsigned)bytes[0] << 4 | bytes[1] >> 4);
    }
}

void jg_unpack_10_bits(const uint8_t *packed, size_t n, float *xyz) {
    static const float g_per_count[] = {1.0f / 256, 2.0f / 256, 4.0f / 256, 8.0f / 256};
    for (size_t i = 0; i < n; i++) {
        const uint8_t *bytes = packed + 4 * i;
        const uint32_t word = bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
        const uint32_t raised = word ^ 0x20080200; /* each value plus 512, which is never negative */
        const float scale = g_per_count[word >> 30];
        for (int axis = 0; axis < 3; axis++)
            xyz[3 * i + axis] = (float)((int)(raised >> 10 * axis & 0x3FF) - 512) * scale;
    }
}

void jg_scale_counts(const jg_count_layout *layout, const int16_t *counts, size_t n, float *xyz) {
    const jg_count_layout l = *layout;
    for (size_t i = 0; i < n; i++) {
        for (int axis = 0; axis < 3; axis++) {
            xyz[3 * i + axis] = counts[l.width * i + l.places[axis]] * l.gains[axis] + l.offsets[axis];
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
