/* algebra_lanes.h: the classifiers' arithmetic, with neurons or mixture components in the lanes. */
#pragma once
#include "simd/kernels.h"

static void standardise(float *restrict x, const float *offset, const float *scale, size_t n, float limit) {
    for (size_t i = 0; i < n; i++) {
        float value = (x[i] - offset[i]) * scale[i];
        x[i] = fabsf(value) < limit ? value : 0;
    }
}

enum { MOST_COLUMNS = 8, COLUMNS_OF_ROWS = 3 }; /* vectors of neurons whose sums fit in the registers */

/* A block of rows and of vectors of neurons, from neuron `first`. Only the layer's last vector may be partly used. */
JG_INLINE void dense_block(const jg_layer *layer, const float *x, size_t stride, const uint16_t *active, size_t count,
                           size_t rows, size_t first, size_t columns, float *out) {
    size_t width = layer->width, last = (columns - 1) * JG_WIDE, rest = width - first - last;
    wide sum[JG_DENSE_ROWS][MOST_COLUMNS], weight[MOST_COLUMNS];
    for (size_t j = 0; j < columns; j++)
        for (size_t r = 0; r < rows; r++)
            sum[r][j] = w_load_first(layer->bias + first + j * JG_WIDE, j + 1 < columns ? JG_WIDE : rest);
    for (size_t at = 0; at < count; at++) {
        size_t i = active ? active[at] : at;
        for (size_t j = 0; j < columns; j++)
            weight[j] = w_load_first(layer->weight + i * width + first + j * JG_WIDE, j + 1 < columns ? JG_WIDE : rest);
        for (size_t r = 0; r < rows; r++)
            for (size_t j = 0; j < columns; j++) sum[r][j] = w_fma(w_set(x[r * stride + i]), weight[j], sum[r][j]);
    }
    wide least = w_set(layer->rectified ? 0 : -INFINITY);
    for (size_t r = 0; r < rows; r++)
        for (size_t j = 0; j < columns; j++)
            w_store_first(out + r * width + first + j * JG_WIDE, j + 1 < columns ? JG_WIDE : rest,
                          w_max(sum[r][j], least));
}

JG_INLINE size_t vectors_from(const jg_layer *layer, size_t first) {
    return (layer->width - first + JG_WIDE - 1) / JG_WIDE;
}

/* Each sum waits for its last addition, so the blocks are as few and as equal as they can be. */
static void dense(const jg_layer *layer, const float *x, const uint16_t *active, size_t count, float *out) {
    for (size_t first = 0, columns; first < layer->width; first += columns * JG_WIDE) {
        size_t vectors = vectors_from(layer, first);
        columns = JG_WIDE == 1 ? MOST_COLUMNS : vectors / ((vectors + MOST_COLUMNS - 1) / MOST_COLUMNS);
        JG_UNROLLED
        for (size_t constant = 1; constant <= MOST_COLUMNS; constant++)
            if (columns == constant) dense_block(layer, x, 0, active, count, 1, first, constant, out);
    }
}

static void dense_rows(const jg_layer *layer, const float *x, size_t stride, float *out) {
    for (size_t first = 0; first < layer->width; first += COLUMNS_OF_ROWS * JG_WIDE) {
        size_t vectors = vectors_from(layer, first);
        if (vectors == 1) dense_block(layer, x, stride, NULL, layer->inputs, JG_DENSE_ROWS, first, 1, out);
        else if (vectors == 2) dense_block(layer, x, stride, NULL, layer->inputs, JG_DENSE_ROWS, first, 2, out);
        else dense_block(layer, x, stride, NULL, layer->inputs, JG_DENSE_ROWS, first, COLUMNS_OF_ROWS, out);
    }
}

static void exponentials(float *x, size_t n) {
    for (size_t i = 0; i < n; i += JG_LANES) v_store(x + i, v_exp(v_min(v_load(x + i), v_zero())));
}

/* x has room for whole vectors. */
static void softmax(float *x, size_t n) {
    float most = -3e38f;
    for (size_t i = 0; i < n; i++) most = x[i] > most ? x[i] : most;
    vec total = v_zero();
    for (size_t i = 0; i < n; i += JG_LANES) {
        vec is_output = v_less(v_counting(), v_set((float)(n - i)));
        vec share = v_and(is_output, v_exp(v_max(v_offset(v_load(x + i), -most), v_set(-100))));
        v_store(x + i, share);
        total = v_add(total, share);
    }
    vec sum = v_set(v_total(total));
    for (size_t i = 0; i < n; i += JG_LANES) v_store(x + i, v_div(v_load(x + i), sum));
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
