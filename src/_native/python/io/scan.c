#include "scan.h"

#include <math.h>
#include <stdbool.h>

#include "common/base.h"
#include "common/vectors.h"

#ifdef JG_X86_64
#include <emmintrin.h>
#endif

enum { LEAP = 4 }; /* rows */

jg_step_range jg_find_step_range(const double *t, size_t n) {
    jg_step_range range = {INFINITY, -INFINITY};
    size_t at = 0;
#ifdef JG_X86_64
    __m128d least = _mm_set1_pd(range.least);
    __m128d longest = _mm_set1_pd(range.longest);
    for (; at + 4 < n; at += 4) {
        const __m128d early = _mm_sub_pd(_mm_loadu_pd(t + at + 1), _mm_loadu_pd(t + at));
        const __m128d late = _mm_sub_pd(_mm_loadu_pd(t + at + 3), _mm_loadu_pd(t + at + 2));
        least = _mm_min_pd(least, _mm_min_pd(early, late));
        longest = _mm_max_pd(longest, _mm_max_pd(early, late));
    }
    range.least = _mm_cvtsd_f64(_mm_min_sd(least, _mm_unpackhi_pd(least, least)));
    range.longest = _mm_cvtsd_f64(_mm_max_sd(longest, _mm_unpackhi_pd(longest, longest)));
#endif
    for (; at + 1 < n; at++) {
        const double step = t[at + 1] - t[at];
        if (step < range.least) range.least = step;
        if (step > range.longest) range.longest = step;
    }
    return range;
}

static inline bool are_equal(const float *xyz, size_t row, size_t other) {
    const float *a = xyz + 3 * row;
    const float *b = xyz + 3 * other;
    return (a[0] == b[0]) & (a[1] == b[1]) & (a[2] == b[2]); /* a branch on one axis is hard to predict */
}

size_t jg_find_held_runs(const double *t, const float *xyz, size_t n, double least_s, jg_run *out) {
    size_t count = 0;
    size_t row = 0;
    while (row + 1 < n) {
        /* A run that ends within this leap covers no whole leap, or it would have been found. It lasts at most twice
         * the time from its first row to its last, so where rows come fast it is too brief. */
        jg_fetch_ahead(t + row, 2048);
        jg_fetch_ahead(xyz + 3 * row, 3072);
        const size_t later = row + LEAP;
        const bool is_fast = row >= LEAP && later < n && 2 * (t[later - 1] - t[row - LEAP + 1]) < least_s;
        if (is_fast && !are_equal(xyz, row, later)) {
            row = later;
            continue;
        }
        size_t first = row;
        size_t stop = row + 1;
        while (first > 0 && are_equal(xyz, first - 1, row)) first--;
        while (stop < n && are_equal(xyz, stop, row)) stop++;
        const double rows = (double)(stop - first);
        if (rows > 1 && (t[stop - 1] - t[first]) * rows / (rows - 1) >= least_s)
            out[count++] = (jg_run){(int64_t)first, (int64_t)stop};
        row = stop;
    }
    return count;
}

void jg_square_lengths(const float *xyz, size_t count, size_t stride, float *out) {
    for (size_t i = 0; i < count; i++) {
        const float *row = xyz + 3 * i * stride;
        out[i] = row[0] * row[0] + row[1] * row[1] + row[2] * row[2];
    }
}
