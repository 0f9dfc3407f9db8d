/* algebra_lanes.h: the classifiers' arithmetic on one row, with neurons or mixture components in the lanes. */
#pragma once
#include "common/base.h"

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
    for (; at + 64 <= width; at += 64) dense_columns(x, active, count, weight + at, width, bias + at, out + at, 8);
    for (; at + 32 <= width; at += 32) dense_columns(x, active, count, weight + at, width, bias + at, out + at, 4);
    for (; at + 16 <= width; at += 16) dense_columns(x, active, count, weight + at, width, bias + at, out + at, 2);
    for (; at < width; at += 8) dense_columns(x, active, count, weight + at, width, bias + at, out + at, 1);
}

static void exponentials(float *x, size_t n) {
    for (size_t i = 0; i < n; i += JG_LANES) v_store(x + i, v_exp(v_min(v_load(x + i), v_zero())));
}

static void diagonal_gaussians(const float *x, size_t inputs, const float *packed, size_t width, float *out) {
    for (size_t at = 0; at < width; at += JG_LANES) {
        vec constant = v_load(packed), distance = v_zero();
        packed += JG_LANES;
        for (size_t i = 0; i < inputs; i++, packed += 2 * JG_LANES)
            distance = v_add(distance, v_square(v_fma(v_set(x[i]), v_load(packed + JG_LANES), v_load(packed))));
        v_store(out + at, v_fma(distance, v_set(-0.5f), constant));
    }
}

/* Adds the squares of `rows` consecutive whitened coordinates, from number `first` on, and moves past their weights. */
JG_INLINE vec add_whitened(const float *x, size_t first, size_t rows, const float **packed, vec distance) {
    const float *at = *packed;
    vec y[JG_WHITENED_ROWS];
    for (size_t j = 0; j < rows; j++, at += JG_LANES) y[j] = v_load(at);
    for (size_t i = 0; i < first; i++)
        for (size_t j = 0; j < rows; j++, at += JG_LANES) y[j] = v_fma(v_set(x[i]), v_load(at), y[j]);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = i; j < rows; j++, at += JG_LANES) y[j] = v_fma(v_set(x[first + i]), v_load(at), y[j]);
    for (size_t j = 0; j < rows; j++) distance = v_add(distance, v_square(y[j]));
    *packed = at;
    return distance;
}

static void full_gaussians(const float *x, size_t inputs, const float *packed, size_t width, float *out) {
    for (size_t at = 0; at < width; at += JG_LANES) {
        vec constant = v_load(packed), distance = v_zero();
        packed += JG_LANES;
        size_t first = 0;
        for (; first < inputs % JG_WHITENED_ROWS; first++) distance = add_whitened(x, first, 1, &packed, distance);
        for (; first < inputs; first += JG_WHITENED_ROWS)
            distance = add_whitened(x, first, JG_WHITENED_ROWS, &packed, distance);
        v_store(out + at, v_fma(distance, v_set(-0.5f), constant));
    }
}
