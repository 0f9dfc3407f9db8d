/* algebra_lanes.h: the classifiers' arithmetic on one row, with neurons or mixture components in the lanes. */
#pragma once
#include "simd/kernels.h"

JG_INLINE void dense_columns(const float *x, const uint16_t *active, size_t count, const float *weight, size_t width,
                             const float *bias, float *out, size_t vectors) {
    vec sum[8];
    for (size_t j = 0; j < vectors; j++) sum[j] = v_load(bias + j * JG_LANES);
    for (size_t i = 0; i < count; i++) {
        vec input = v_set(x[active[i]]);
        const float *row = weight + active[i] * width;
        for (size_t j = 0; j < vectors; j++) sum[j] = v_fma(input, v_load(row + j * JG_LANES), sum[j]);
    }
    for (size_t j = 0; j < vectors; j++) v_store(out + j * JG_LANES, sum[j]);
}

static void dense(const float *x, const uint16_t *active, size_t count, const float *weight, const float *bias,
                  size_t width, float *out) {
    size_t at = 0;
    for (; at + 8 * JG_LANES <= width; at += 8 * JG_LANES)
        dense_columns(x, active, count, weight + at, width, bias + at, out + at, 8);
    if (JG_LANES == 1) return; /* widths are multiples of 8 */
    for (; at + 6 * JG_LANES <= width; at += 6 * JG_LANES)
        dense_columns(x, active, count, weight + at, width, bias + at, out + at, 6);
    for (; at + 4 * JG_LANES <= width; at += 4 * JG_LANES)
        dense_columns(x, active, count, weight + at, width, bias + at, out + at, 4);
    for (; at + 3 * JG_LANES <= width; at += 3 * JG_LANES)
        dense_columns(x, active, count, weight + at, width, bias + at, out + at, 3);
    for (; at + 2 * JG_LANES <= width; at += 2 * JG_LANES)
        dense_columns(x, active, count, weight + at, width, bias + at, out + at, 2);
    for (; at < width; at += JG_LANES) dense_columns(x, active, count, weight + at, width, bias + at, out + at, 1);
}

static void standardise_lanes(jg_lanes *features, const int32_t *column, const float *offset, const float *scale,
                              size_t inputs, float limit, jg_lanes *x) {
    for (size_t i = 0; i < inputs; i++) {
        vec value = v_scale(v_sub(v_load(features[column[i]]), v_set(offset[i])), scale[i]);
        v_store(x[i], v_and(value, v_less(v_abs(value), v_set(limit))));
    }
}

JG_INLINE void dense_neurons(jg_lanes *x, size_t inputs, const float *weight, const float *bias, size_t width,
                             int rectify, jg_lanes *out, size_t neurons) {
    vec sum[12];
    for (size_t j = 0; j < neurons; j++) sum[j] = v_set(bias[j]);
    for (size_t i = 0; i < inputs; i++, weight += width) {
        vec input = v_load(x[i]);
        for (size_t j = 0; j < neurons; j++) sum[j] = v_fma(input, v_set(weight[j]), sum[j]);
    }
    for (size_t j = 0; j < neurons; j++) v_store(out[j], rectify ? v_max(sum[j], v_zero()) : sum[j]);
}

static void dense_lanes(jg_lanes *x, size_t inputs, const float *weight, const float *bias, size_t width, int rectify,
                        jg_lanes *out) {
    size_t at = 0;
    for (; width % 12 == 0 && at < width; at += 12)
        dense_neurons(x, inputs, weight + at, bias + at, width, rectify, out + at, 12);
    for (; at < width; at += 8) dense_neurons(x, inputs, weight + at, bias + at, width, rectify, out + at, 8);
}

static void exponentials(float *x, size_t n) {
    for (size_t i = 0; i < n; i += JG_LANES) v_store(x + i, v_exp(v_min(v_load(x + i), v_zero())));
}

/* Several rows at once share each load of a weight. A row's arithmetic is the same alone or in company. */
JG_INLINE void diagonal_of_rows(const float *x, size_t rows, size_t inputs, const float *packed, size_t width,
                                float *out) {
    for (size_t at = 0; at < width; at += JG_LANES) {
        vec constant = v_load(packed), distance[JG_BATCH];
        for (size_t r = 0; r < rows; r++) distance[r] = v_zero();
        packed += JG_LANES;
        for (size_t i = 0; i < inputs; i++, packed += 2 * JG_LANES)
            for (size_t r = 0; r < rows; r++) {
                vec y = v_fma(v_set(x[r * inputs + i]), v_load(packed + JG_LANES), v_load(packed));
                distance[r] = v_fma(y, y, distance[r]);
            }
        for (size_t r = 0; r < rows; r++) v_store(out + r * width + at, v_fma(distance[r], v_set(-0.5f), constant));
    }
}

/* Adds the squares of `count` whitened coordinates, from number `first` on. Returns the end of their weights. */
JG_INLINE const float *add_whitened(const float *x, size_t rows, size_t inputs, size_t first, size_t count,
                                    const float *at, vec *distance) {
    vec y[JG_BATCH][JG_WHITENED_ROWS];
    for (size_t j = 0; j < count; j++, at += JG_LANES)
        for (size_t r = 0; r < rows; r++) y[r][j] = v_load(at);
    for (size_t i = 0; i < first; i++)
        for (size_t j = 0; j < count; j++, at += JG_LANES)
            for (size_t r = 0; r < rows; r++) y[r][j] = v_fma(v_set(x[r * inputs + i]), v_load(at), y[r][j]);
    for (size_t i = 0; i < count; i++)
        for (size_t j = i; j < count; j++, at += JG_LANES)
            for (size_t r = 0; r < rows; r++) y[r][j] = v_fma(v_set(x[r * inputs + first + i]), v_load(at), y[r][j]);
    for (size_t j = 0; j < count; j++)
        for (size_t r = 0; r < rows; r++) distance[r] = v_fma(y[r][j], y[r][j], distance[r]);
    return at;
}

JG_INLINE void full_of_rows(const float *x, size_t rows, size_t inputs, const float *packed, size_t width, float *out) {
    for (size_t at = 0; at < width; at += JG_LANES) {
        vec constant = v_load(packed), distance[JG_BATCH];
        for (size_t r = 0; r < rows; r++) distance[r] = v_zero();
        packed += JG_LANES;
        size_t first = 0;
        for (; first < inputs % JG_WHITENED_ROWS; first++)
            packed = add_whitened(x, rows, inputs, first, 1, packed, distance);
        for (; first < inputs; first += JG_WHITENED_ROWS)
            packed = add_whitened(x, rows, inputs, first, JG_WHITENED_ROWS, packed, distance);
        for (size_t r = 0; r < rows; r++) v_store(out + r * width + at, v_fma(distance[r], v_set(-0.5f), constant));
    }
}

static void gaussians(const jg_gaussians *g, const float *x, size_t rows, size_t inputs, float *out) {
    if (rows == JG_BATCH && g->full) full_of_rows(x, JG_BATCH, inputs, g->packed, g->width, out);
    else if (rows == JG_BATCH) diagonal_of_rows(x, JG_BATCH, inputs, g->packed, g->width, out);
    else if (g->full) full_of_rows(x, 1, inputs, g->packed, g->width, out);
    else diagonal_of_rows(x, 1, inputs, g->packed, g->width, out);
}
