/* kernels.h: the vector kernels of one instruction set. None allocates, and a frame gives the same bits alone or
 * wherever it falls in a batch. */
#pragma once
#include "common/fft.h"
#include "motion/cadence.h"
#include "motion/even.h"
#include "motion/frames.h"
#include "motion/windows.h"
#include "simd/sound_kernels.h"

#define JG_WHITENED_ROWS 4
#define JG_BATCH 3                           /* rows whose sums fit in the registers together */
#define JG_DENSE_ROWS JG_FULL_OR_SMALL(4, 1) /* the same, through a layer */

/* log2(1 + x) / x from 0 to 1, from the highest power down. */
static const float jg_log2_terms[] = {-0.0264573772f, 0.123451284f,  -0.279537928f,
                                      0.458270707f,   -0.718281898f, 1.44255314f};

typedef struct {
    size_t inputs, width; /* the width is a multiple of JG_WIDEST_VECTOR */
    const float *weight;  /* [inputs][width] */
    const float *bias;
    bool rectified; /* whether negative results become 0 */
} jg_layer;

/* Gaussians, which model/gaussians.c packs in the order that the kernels read them. */
typedef struct {
    size_t width; /* their number, rounded up to whole vectors */
    int full;
    const float *packed;
} jg_gaussians;

typedef struct jg_kernels {
    const char *name;

    /* Transposes `length` values, a multiple of 4, of each row. */
    void (*to_lanes)(const float *const row[JG_LANES], size_t length, jg_lanes *out);
    /* Whether every value's size is under the limit, which a NaN's is not. */
    int (*all_within)(const float *x, size_t n, float limit);
    /* The same, for a few values that are copied meanwhile. */
    int (*copy_within)(const float *x, size_t n, float limit, float *out);
    /* Overwrites data[0..length) and writes bins 0 to length / 2. */
    void (*power_spectrum)(const jg_fft_plan *plan, jg_lanes *data, jg_lanes *out);

    /* Whether no time is before the last, or infinitely far from it, or NaN. */
    int (*in_order)(const double *t, size_t n);
    /* The times of n evenly spaced samples, from number `first`. */
    void (*count_times)(uint64_t first, double step_s, size_t n, double *t);
    size_t (*resample)(jg_resampler *r, const jg_ramp_table *ramp, const float *xyz, const double *t, size_t n,
                       double max_step_s);
    size_t (*filter_evenly)(jg_resampler *r, const jg_even_filter *filter, const float *xyz, size_t n);
    /* Writes a frame of a channel of the step finder, holding the last value of a stretch that is shorter. */
    void (*read_step_channel)(const jg_stretch *stretch, int has_gravity, size_t channel, float *out);
    /* From a frame and the sample before it, to JG_STEP_RATE. */
    void (*halve_rate)(const float *in, float *out);
    /* Takes the first `blocks` of the signal, at least one, and writes the rhythm of each. The rest must be finite. */
    void (*follow_cadence)(jg_cadence *cadence, jg_step_signal signal, size_t blocks, jg_rhythm *rhythm);
    /* out = in * gain + offset, clipped to the limit either way. */
    void (*to_g)(const float *in, size_t n, float gain, float offset, float limit, float *out);
    /* Reads xyz[JG_MOTION_FRAME][3]. */
    void (*split_axes)(const float *xyz, jg_frame_samples out);
    void (*orient)(jg_motion_frames *f, int has_gravity);
    /* The next three come after `orient`. This writes a frame's vertical signal, and then its horizontal one. */
    void (*project)(const jg_motion_frames *f, size_t frame, float out[2 * JG_MOTION_FRAME]);
    /* Each fills its group of f->feature. */
    void (*motion_paper_features)(const jg_fft_plan *plan, jg_motion_frames *f);
    void (*motion_extended_features)(const jg_fft_plan *plan, jg_motion_frames *f);
    /* Filters w->axis in place and fills the rest of w. The plan is of jg_transform_length. */
    void (*describe_windows)(const jg_framing *framing, const jg_fft_plan *plan, jg_motion_windows *w);

    const jg_sound_kernels *sound;

    /* x[i] = (x[i] - offset[i]) * scale[i], or 0 unless that is under the limit in size. */
    void (*standardise)(float *x, const float *offset, const float *scale, size_t n, float limit);
    /* out = bias + the sum over the `active` inputs i of x[i] * weight[i]. If `active` is NULL, those are the first. */
    void (*dense)(const jg_layer *layer, const float *x, const uint16_t *active, size_t count, float *out);
    /* The same bits for x[JG_DENSE_ROWS][stride] from all inputs, into out[JG_DENSE_ROWS][width]. */
    void (*dense_rows)(const jg_layer *layer, const float *x, size_t stride, float *out);
    /* In place, rounding n up to whole vectors. */
    void (*softmax)(float *x, size_t n);
    /* In place, rounding n up to whole vectors. Positive values count as 0. */
    void (*exponentials)(float *x, size_t n);
    /* Each component's log density at x[rows][inputs], into out[rows][width]. `rows` is 1 or JG_BATCH. */
    void (*gaussians)(const jg_gaussians *g, const float *x, size_t rows, size_t inputs, float *out);
} jg_kernels;
