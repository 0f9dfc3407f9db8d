/* kernels.h: the vector kernels of one instruction set. None allocates, and each lane's result depends on
 * that lane alone, so a frame gives the same bits wherever it falls in a batch. */
#pragma once
#include "common/fft.h"
#include "motion/cadence.h"
#include "motion/even.h"
#include "motion/frames.h"
#include "motion/windows.h"
#include "simd/sound_kernels.h"

#define JG_WHITENED_ROWS 4
#define JG_BATCH 3 /* rows whose sums fit in the registers together */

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
    /* Overwrites data[0..length) and writes bins 0 to length / 2. */
    void (*power_spectrum)(const jg_fft_plan *plan, jg_lanes *data, jg_lanes *out);

    /* Whether no time is before the last, or infinitely far from it, or NaN. */
    int (*in_order)(const double *t, size_t n);
    /* The times of n evenly spaced samples, from number `first`. */
    void (*count_times)(uint64_t first, double step_s, size_t n, double *t);
    size_t (*resample)(jg_resampler *r, const jg_ramp_table *ramp, const float *xyz, const double *t, size_t n,
                       double max_step_s);
    size_t (*filter_evenly)(jg_resampler *r, const jg_even_filter *filter, const float *xyz, size_t n);
    /* Rings the channel's resonators with its newest block, and adds that share of their power to `power`. */
    void (*resonate)(const jg_resonators *bank, jg_cadence_channel *channel, float share, float *power);
    /* Writes a jg_rhythm's heights. The taps run from the wavelet's middle to one end. */
    void (*filter_block)(const jg_cadence_channel *channel, const float *tap, float *out);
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

    /* Widths are multiples of JG_LANES. out = bias + the sum over the `active` inputs i of x[i] * weight[i]. */
    void (*dense)(const float *x, const uint16_t *active, size_t count, const float *weight, const float *bias,
                  size_t width, float *out);
    /* x[i] = (features[column[i]] - offset[i]) * scale[i], or 0 unless that is under the limit in size. */
    void (*standardise_lanes)(jg_lanes *features, const int32_t *column, const float *offset, const float *scale,
                              size_t inputs, float limit, jg_lanes *x);
    /* The bits of `dense` for a row in each lane, from all of its inputs. With `rectify`, negative results become 0. */
    void (*dense_lanes)(jg_lanes *x, size_t inputs, const float *weight, const float *bias, size_t width, int rectify,
                        jg_lanes *out);
    /* In place, rounding n up to whole vectors. Positive values count as 0. */
    void (*exponentials)(float *x, size_t n);
    /* Each component's log density at x[rows][inputs], into out[rows][width]. `rows` is 1 or JG_BATCH. */
    void (*gaussians)(const jg_gaussians *g, const float *x, size_t rows, size_t inputs, float *out);
} jg_kernels;
