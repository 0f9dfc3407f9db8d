#include "model/gaussians.h"

#include <math.h>

float jg_whitener_diagonal(const jg_gaussian_source *s, size_t component, size_t input) {
    if (!s->whitener) return s->common_whitener;
    size_t row = component * s->inputs + input;
    return s->whitener[s->full ? row * s->inputs + input : row];
}

static double constant_of(const jg_gaussian_source *s, size_t component) {
    if (!s->log_weight) return 0;
    double volume = 0;
    for (size_t i = 0; i < s->inputs; i++) volume += log(jg_whitener_diagonal(s, component, i));
    return s->log_weight[component] + (volume - (double)s->inputs / 2 * log(2 * JG_PI));
}

/* Writes one lane's next value. */
static float *put(float *out, double value) {
    *out = (float)value;
    return out + JG_LANES;
}

static void pack_diagonal(const jg_gaussian_source *s, size_t component, float *out) {
    for (size_t i = 0; i < s->inputs; i++) {
        double whitener = jg_whitener_diagonal(s, component, i);
        out = put(out, -s->mean[component * s->inputs + i] * whitener);
        out = put(out, whitener);
    }
}

/* The columns go in groups: those that are left over one by one, then JG_WHITENED_ROWS at a time. */
static void pack_full(const jg_gaussian_source *s, size_t component, float *out) {
    size_t n = s->inputs;
    const float *mean = s->mean + component * n, *whitener = s->whitener + component * n * n;
    for (size_t first = 0, stop; first < n; first = stop) {
        stop = first + (first < n % JG_WHITENED_ROWS ? 1 : JG_WHITENED_ROWS);
        for (size_t column = first; column < stop; column++) {
            double shift = 0;
            for (size_t row = 0; row <= column; row++) shift += (double)mean[row] * whitener[row * n + column];
            out = put(out, -shift);
        }
        for (size_t row = 0; row < stop; row++)
            for (size_t column = row > first ? row : first; column < stop; column++)
                out = put(out, whitener[row * n + column]);
    }
}

jg_gaussians jg_pack_gaussians(const jg_gaussian_source *s, jg_arena *arena) {
    size_t n = s->inputs, values = 1 + n + (s->full ? n * (n + 1) / 2 : n), width = jg_whole_vectors(s->count);
    float *packed = jg_arena_take(arena, width * values * sizeof *packed);
    for (size_t c = 0; packed && c < s->count; c++) {
        float *out = put(packed + c / JG_LANES * values * JG_LANES + c % JG_LANES, constant_of(s, c));
        if (s->full) pack_full(s, c, out);
        else pack_diagonal(s, c, out);
    }
    return (jg_gaussians){width, s->full, packed};
}
