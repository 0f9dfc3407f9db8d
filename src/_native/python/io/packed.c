#include "packed.h"

#include "common/base.h"

#ifdef JG_X86_64
#include <emmintrin.h>
#endif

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

#ifdef JG_X86_64
/* The squares of eight samples, as two sums. Two squares fit 32 bits, though not with a sign. */
static inline __m128i sum_eight(const __m128i *samples) {
    const __m128i eight = _mm_loadu_si128(samples);
    const __m128i pairs = _mm_madd_epi16(eight, eight);
    return _mm_add_epi64(_mm_srli_epi64(pairs, 32), _mm_and_si128(pairs, _mm_set1_epi64x(UINT32_MAX)));
}
#endif

uint64_t jg_sum_squares(const int16_t *samples, size_t n) {
    uint64_t total = 0;
    size_t at = 0;
#ifdef JG_X86_64
    __m128i sums = _mm_setzero_si128();
    for (; at + 32 <= n; at += 32) {
        const __m128i *run = (const __m128i *)(samples + at);
        const __m128i early = _mm_add_epi64(sum_eight(run), sum_eight(run + 1));
        const __m128i late = _mm_add_epi64(sum_eight(run + 2), sum_eight(run + 3));
        sums = _mm_add_epi64(sums, _mm_add_epi64(early, late));
    }
    total = (uint64_t)_mm_cvtsi128_si64(_mm_add_epi64(sums, _mm_unpackhi_epi64(sums, sums)));
#endif
    for (; at < n; at++) total += (uint64_t)(samples[at] * samples[at]);
    return total;
}
