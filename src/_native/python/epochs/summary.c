#include "epochs/summary.h"

#include <math.h>
#include <string.h>

#include "common/quad.h"

enum { PARTS = 8 };   /* partial sums, which the compiler keeps in vectors */
enum { STRIDE = 16 }; /* times that are passed at once where they can hold neither a gap nor the epoch's end */

/* One axis, as its change since the epoch's first sample, which keeps tiny movements. A lane holds every 4th sample. */
typedef struct {
    quad origin, gain, offset;
    quad sum, squares, low, high;
} axis_sums;

static size_t measure_times(const jg_epoch_settings *settings, const double *t, size_t n, jg_epoch *out) {
    double end = (floor(t[0] / settings->epoch_s) + 1) * settings->epoch_s;
    double gap_s = 0;
    size_t last = 0;
    while (last + 1 < n && t[last + 1] < end) {
        if (last + STRIDE < n && t[last + STRIDE] < end && t[last + STRIDE] - t[last] <= settings->max_gap_s) {
            last += STRIDE;
            continue;
        }
        double step = t[last + 1] - t[last];
        if (step > settings->max_gap_s) gap_s += step;
        last++;
    }
    out->first = t[0];
    out->last = t[last];
    out->gap_s = (float)gap_s;
    out->count = (float)(last + 1);
    return last + 1;
}

/* Returns the squares of the calibrated readings. */
JG_INLINE quad add_readings(axis_sums *axis, quad readings) {
    quad change = q_sub(readings, axis->origin);
    axis->sum = q_add(axis->sum, change);
    axis->squares = q_add(axis->squares, q_mul(change, change));
    axis->low = q_min(axis->low, change);
    axis->high = q_max(axis->high, change);
    quad in_g = q_add(q_mul(axis->gain, readings), axis->offset);
    return q_mul(in_g, in_g);
}

/* Reads four samples and one value more, and writes their lengths less 1 g. */
JG_INLINE void add_four(axis_sums axes[3], const float *xyz, float *excess) {
    quad values[4];
    q_load_axes(xyz, values);
    quad squares = add_readings(&axes[0], values[0]);
    squares = q_add(squares, add_readings(&axes[1], values[1]));
    squares = q_add(squares, add_readings(&axes[2], values[2]));
    q_store(excess, q_sub(q_sqrt(squares), q_set(1)));
}

static void write_axis(axis_sums sums, size_t n, size_t axis, float gain, float origin_g, jg_epoch *out) {
    float sum[4], squares[4], low[4], high[4];
    q_store(sum, sums.sum);
    q_store(squares, sums.squares);
    q_store(low, sums.low);
    q_store(high, sums.high);
    double mean = 0;
    double mean_square = 0;
    for (size_t lane = 0; lane < 4; lane++) {
        mean += sum[lane];
        mean_square += squares[lane];
        if (low[lane] < low[0]) low[0] = low[lane];
        if (high[lane] > high[0]) high[0] = high[lane];
    }
    mean /= (double)n;
    mean_square /= (double)n;
    out->mean[axis] = origin_g + gain * (float)mean;
    out->variance[axis] = gain * gain * (float)fmax(mean_square - mean * mean, 0);
    out->low[axis] = origin_g + gain * low[0];
    out->high[axis] = origin_g + gain * high[0];
}

static void measure_samples(const jg_epoch_settings *settings, const float *xyz, size_t n, float *excess,
                            jg_epoch *out) {
    axis_sums axes[3];
    for (size_t axis = 0; axis < 3; axis++)
        axes[axis] = (axis_sums){
            .origin = q_set(xyz[axis]), .gain = q_set(settings->gain[axis]), .offset = q_set(settings->offset[axis])};
    size_t at = 0;
    for (; at + 4 < n; at += 4) add_four(axes, xyz + 3 * at, excess + at);

    /* The last samples are padded with the first, which changes no sum. */
    float padded[13];
    float padded_excess[4];
    for (size_t i = 0; i < 13; i++) padded[i] = xyz[i % 3];
    memcpy(padded, xyz + 3 * at, 3 * (n - at) * sizeof *xyz);
    add_four(axes, padded, padded_excess);
    memcpy(excess + at, padded_excess, (n - at) * sizeof *excess);

    for (size_t axis = 0; axis < 3; axis++) {
        float gain = settings->gain[axis];
        write_axis(axes[axis], n, axis, gain, gain * xyz[axis] + settings->offset[axis], out);
    }
}

static float mean_of_parts(const float parts[PARTS], size_t n) {
    double sum = 0;
    for (size_t part = 0; part < PARTS; part++) sum += parts[part];
    return (float)(sum / (double)n);
}

static float mean_value(const float *values, size_t n) {
    float parts[PARTS] = {0};
    size_t at = 0;
    for (; at + PARTS <= n; at += PARTS)
        for (size_t part = 0; part < PARTS; part++) parts[part] += values[at + part];
    for (; at < n; at++) parts[0] += values[at];
    return mean_of_parts(parts, n);
}

static float mean_distance(const float *values, size_t n, float centre) {
    float parts[PARTS] = {0};
    size_t at = 0;
    for (; at + PARTS <= n; at += PARTS)
        for (size_t part = 0; part < PARTS; part++) parts[part] += fabsf(values[at + part] - centre);
    for (; at < n; at++) parts[0] += fabsf(values[at] - centre);
    return mean_of_parts(parts, n);
}

size_t jg_summarise_epoch(const jg_epoch_settings *settings, const float *xyz, const double *t, size_t n,
                          float *scratch, jg_epoch *out) {
    size_t count = measure_times(settings, t, n, out);
    measure_samples(settings, xyz, count, scratch, out);
    float mean = mean_value(scratch, count);
    out->enmo = (mean + mean_distance(scratch, count, 0)) / 2; /* max(x, 0) is (x + |x|) / 2 */
    out->mad = mean_distance(scratch, count, mean);
    return count;
}
