#include "motion/features.h"

#include <math.h>
#include <string.h>

void jg_motion_describe(const jg_kernels *kernels, const jg_fft_plan *plan, int has_gravity, unsigned wanted,
                        jg_motion_frames *f) {
    kernels->orient(f, has_gravity);
    if (wanted & JG_WANT_PAPER) kernels->motion_paper_features(plan, f);
    if (wanted & JG_WANT_EXTENDED) kernels->motion_extended_features(plan, f);
}

/* From the mean of n samples, and how many are over 4 g. Hard shaking passes that often, but neither on average nor
 * nearly always. */
static bool cannot_be_g(const float mean[3], float heavy, size_t n) {
    float squared_mean = mean[0] * mean[0] + mean[1] * mean[1] + mean[2] * mean[2];
    return heavy > (float)(n - n / 16) || (heavy > (float)(n / 2) && squared_mean > JG_HEAVY_G * JG_HEAVY_G);
}

ptrdiff_t jg_motion_frame_features(const jg_kernels *kernels, const jg_fft_plan *plan, const float *xyz, size_t frames,
                                   jg_motion_frames *f, float *features, float *projected) {
    uint64_t mode = jg_flush_denormals();
    ptrdiff_t heavy = 0;
    int finite = 1;
    for (size_t first = 0; first < frames; first += JG_LANES) {
        f->count = jg_min(frames - first, JG_LANES);
        for (size_t i = 0; i < f->count; i++)
            kernels->split_axes(xyz + (first + i) * 3 * JG_MOTION_FRAME, f->samples[i]);
        jg_motion_describe(kernels, plan, 1, features ? JG_WANT_PAPER : 0, f);
        for (size_t i = 0; i < f->count; i++) {
            const float *mean = f->orientation[i].mean;
            finite &= fabsf(mean[0]) + fabsf(mean[1]) + fabsf(mean[2]) < 1e7f; /* any bad sample shows there */
            heavy += cannot_be_g(mean, f->orientation[i].heavy, JG_MOTION_FRAME);
            if (features) memcpy(features + (first + i) * 24, f->feature[i] + JG_PAPER_AT, 24 * sizeof *features);
            if (projected) kernels->project(f, i, projected + (first + i) * 2 * JG_MOTION_FRAME);
        }
    }
    jg_float_mode_restore(mode);
    return finite ? heavy : -1;
}

ptrdiff_t jg_motion_window_features(const jg_kernels *kernels, const jg_framing *framing, const jg_fft_plan *plan,
                                    const float *xyz, size_t count, jg_motion_windows *w, float *features) {
    uint64_t mode = jg_flush_denormals();
    size_t width = jg_feature_count(framing);
    ptrdiff_t heavy = 0;
    w->length = framing->length;
    w->spectral = 1;
    for (size_t first = 0; first < count; first += JG_LANES) {
        size_t lanes = jg_min(count - first, JG_LANES);
        const float *row[JG_LANES];
        jg_point_lanes(row, xyz + first * 3 * framing->hop, 3 * framing->hop, lanes);
        jg_lanes *mixed = (jg_lanes *)w->work;
        kernels->to_lanes(row, 3 * w->length, mixed);
        for (size_t i = 0; i < w->length; i++)
            for (size_t axis = 0; axis < 3; axis++) memcpy(w->axis[axis][i], mixed[3 * i + axis], sizeof(jg_lanes));
        kernels->describe_windows(framing, plan, w);
        for (size_t lane = 0; lane < lanes; lane++) {
            float mean[3];
            jg_take_lane(w->mean, 3, lane, mean);
            heavy += cannot_be_g(mean, w->heavy[lane], w->length);
            jg_take_lane(w->feature, width, lane, features + (first + lane) * width);
        }
    }
    jg_float_mode_restore(mode);
    return heavy;
}
