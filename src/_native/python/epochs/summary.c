#include "epochs/summary.h"

#include <math.h>

#include "common/quad.h"

enum { PARTS = 8 }; /* partial sums, which the compiler keeps in vectors */

/* Four samples fill three quads, so a lane always holds the same axis, of every fourth sample. */
enum { LANES = 12 };

/* Of each lane's change since the epoch's first sample, which keeps tiny movements. */
typedef struct {
    quad sum[3], squares[3], low[3], high[3];
} lane_sums;

static size_t measure_times(const jg_epoch_settings *settings, const double *t, size_t n, jg_epoch *out) {
    double end = (floor(t[0] / settings->epoch_s) + 1) * settings->epoch_s;
    double gap_s = 0;
    size_t last = 0;
    for (;; last++) {
        /* Many times are passed at once where they can hold neither a gap nor the epoch's end. */
        for (size_t leap = 64; leap; leap /= 8) {
            while (last + leap < n && t[last + leap] < end && t[last + leap] - t[last] <= settings->max_gap_s)
                last += leap;
        }
        if (last + 1 == n || !(t[last + 1] < end)) break;
        gap_s += t[last + 1] - t[last];
    }
    out->first = t[0];
    out->last = t[last];
    out->gap_s = (float)gap_s;
    out->count = (float)(last + 1);
    return last + 1;
}

JG_INLINE void add_four(lane_sums *sums, const float *xyz, const float origin[LANES]) {
    for (size_t part = 0; part < 3; part++) {
        quad change = q_sub(q_load(xyz + 4 * part), q_load(origin + 4 * part));
        sums->sum[part] = q_add(sums->sum[part], change);
        sums->squares[part] = q_add(sums->squares[part], q_mul(change, change));
        sums->low[part] = q_min(sums->low[part], change);
        sums->high[part] = q_max(sums->high[part], change);
    }
}

JG_INLINE void write_axes(const jg_epoch_settings *settings, const lane_sums *sums, const float *origin, size_t n,
                          jg_epoch *out) {
    float sum[LANES], squares[LANES], low[LANES], high[LANES];
    for (size_t part = 0; part < 3; part++) {
        q_store(sum + 4 * part, sums->sum[part]);
        q_store(squares + 4 * part, sums->squares[part]);
        q_store(low + 4 * part, sums->low[part]);
        q_store(high + 4 * part, sums->high[part]);
    }
    for (size_t axis = 0; axis < 3; axis++) {
        double mean = 0;
        double mean_square = 0;
        for (size_t lane = axis; lane < LANES; lane += 3) {
            mean += sum[lane];
            mean_square += squares[lane];
            if (low[lane] < low[axis]) low[axis] = low[lane];
            if (high[lane] > high[axis]) high[axis] = high[lane];
        }
        mean /= (double)n;
        mean_square /= (double)n;
        float gain = settings->gain[axis];
        float origin_g = gain * origin[axis] + settings->offset[axis];
        out->mean[axis] = origin_g + gain * (float)mean;
        out->variance[axis] = gain * gain * (float)fmax(mean_square - mean * mean, 0);
        out->low[axis] = origin_g + gain * low[axis];
        out->high[axis] = origin_g + gain * high[axis];
    }
}

JG_INLINE void measure_axes(const jg_epoch_settings *settings, const float *xyz, size_t n, jg_epoch *out) {
    float origin[LANES];
    for (size_t lane = 0; lane < LANES; lane++) origin[lane] = xyz[lane % 3];
    lane_sums sums = {0};
    size_t at = 0;
    for (; at + 4 < n; at += 4) {
        jg_fetch_ahead(xyz + 3 * at, 3 * n * sizeof *xyz); /* the next epoch */
        add_four(&sums, xyz + 3 * at, origin);
    }

    /* The last samples are padded with the first, which changes no sum. */
    float padded[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        padded[lane] = 3 * at + lane < 3 * n ? xyz[3 * at + lane] : origin[lane];
    add_four(&sums, padded, origin);
    write_axes(settings, &sums, origin, n, out);
}

/* Writes the calibrated length, less 1 g, of the samples from `at` on. */
JG_INLINE void write_excess(const jg_epoch_settings *settings, const float *xyz, size_t at, size_t n, float *excess) {
    const jg_epoch_settings s = *settings;
    for (; at + 4 < n; at += 4) {
        quad g[4];
        q_load_axes(xyz + 3 * at, g);
        for (size_t axis = 0; axis < 3; axis++)
            g[axis] = q_add(q_mul(q_set(s.gain[axis]), g[axis]), q_set(s.offset[axis]));
        quad squares = q_add(q_add(q_mul(g[0], g[0]), q_mul(g[1], g[1])), q_mul(g[2], g[2]));
        q_store(excess + at, q_sub(q_sqrt(squares), q_set(1)));
    }
    for (; at < n; at++) {
        float g[3];
        for (size_t axis = 0; axis < 3; axis++) g[axis] = s.gain[axis] * xyz[3 * at + axis] + s.offset[axis];
        excess[at] = sqrtf(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]) - 1;
    }
}

static float mean_of_parts(const float parts[PARTS], size_t n) {
    double sum = 0;
    for (size_t part = 0; part < PARTS; part++) sum += parts[part];
    return (float)(sum / (double)n);
}

JG_INLINE float mean_value(const float *values, size_t n) {
    float parts[PARTS] = {0};
    size_t at = 0;
    for (; at + PARTS <= n; at += PARTS)
        for (size_t part = 0; part < PARTS; part++) parts[part] += values[at + part];
    for (; at < n; at++) parts[0] += values[at];
    return mean_of_parts(parts, n);
}

JG_INLINE float mean_distance(const float *values, size_t n, float centre) {
    float parts[PARTS] = {0};
    size_t at = 0;
    for (; at + PARTS <= n; at += PARTS)
        for (size_t part = 0; part < PARTS; part++) parts[part] += fabsf(values[at + part] - centre);
    for (; at < n; at++) parts[0] += fabsf(values[at] - centre);
    return mean_of_parts(parts, n);
}

/* `excess` already holds the first `done` samples' lengths less 1 g. */
JG_INLINE void measure_samples(const jg_epoch_settings *settings, const float *xyz, size_t done, size_t n,
                               float *excess, jg_epoch *out) {
    write_excess(settings, xyz, done, n, excess);
    measure_axes(settings, xyz, n, out);
    float mean = mean_value(excess, n);
    out->enmo = (mean + mean_distance(excess, n, 0)) / 2; /* max(x, 0) is (x + |x|) / 2 */
    out->mad = mean_distance(excess, n, mean);
}

JG_WITH_AVX2 static void measure_samples_with_avx2(const jg_epoch_settings *settings, const float *xyz, size_t n,
                                                   float *excess, jg_epoch *out) {
    size_t at = 0;
#ifdef JG_HAS_AVX_KERNELS
    const jg_epoch_settings s = *settings;
    for (; at + 8 <= n; at += 8) {
        __m256 g[3];
        jg_load_eight_rows(xyz + 3 * at, g);
        for (size_t axis = 0; axis < 3; axis++) g[axis] = s.gain[axis] * g[axis] + s.offset[axis];
        _mm256_storeu_ps(excess + at, _mm256_sqrt_ps(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]) - 1.0f);
    }
#endif
    measure_samples(settings, xyz, at, n, excess, out);
}

size_t jg_summarise_epoch(const jg_epoch_settings *settings, const float *xyz, const double *t, size_t n,
                          float *scratch, jg_epoch *out) {
    size_t count = measure_times(settings, t, n, out);
    for (size_t at = 0; at <= count; at += 64) jg_fetch_ahead(t + at, count * sizeof *t);
    if (settings->vectors >= JG_AVX2_VECTORS) measure_samples_with_avx2(settings, xyz, count, scratch, out);
    else measure_samples(settings, xyz, 0, count, scratch, out);
    return count;
}
