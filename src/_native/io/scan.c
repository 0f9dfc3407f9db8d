#include "scan.h"

#include <math.h>
#include <stdbool.h>

enum { PARTS = 4 }; /* running extremes, which do not wait for each other */
enum { LEAP = 4 };  /* rows */

static inline void widen(jg_step_range *range, double least, double longest) {
    range->least = range->least < least ? range->least : least;
    range->longest = range->longest > longest ? range->longest : longest;
}

jg_step_range jg_find_step_range(const double *t, size_t n) {
    jg_step_range parts[PARTS];
    for (size_t part = 0; part < PARTS; part++) parts[part] = (jg_step_range){INFINITY, -INFINITY};
    size_t at = 0;
    for (; at + PARTS < n; at += PARTS)
        for (size_t part = 0; part < PARTS; part++) {
            const double step = t[at + part + 1] - t[at + part];
            widen(&parts[part], step, step);
        }
    for (; at + 1 < n; at++) widen(&parts[0], t[at + 1] - t[at], t[at + 1] - t[at]);
    for (size_t part = 1; part < PARTS; part++) widen(&parts[0], parts[part].least, parts[part].longest);
    return parts[0];
}

static inline bool are_equal(const float *xyz, size_t row, size_t other) {
    const float *a = xyz + 3 * row;
    const float *b = xyz + 3 * other;
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

size_t jg_find_held_runs(const double *t, const float *xyz, size_t n, double least_s, jg_run *out) {
    size_t count = 0;
    size_t row = 0;
    while (row + 1 < n) {
        /* A run that ends within this leap covers no whole leap, or it would have been found. It lasts at most twice
         * the time from its first row to its last, so where rows come fast it is too brief. */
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
