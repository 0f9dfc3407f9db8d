#include "motion/features.h"

#include <math.h>

void jg_motion_describe(const jg_kernels *kernels, const jg_fft_plan *plan, int has_gravity, unsigned wanted,
                        jg_motion_frames *f) {
    kernels->project(f, has_gravity);
    if (wanted & JG_WANT_PAPER) kernels->motion_paper_features(plan, f);
    if (wanted & JG_WANT_EXTENDED) kernels->motion_extended_features(plan, f);
}

void jg_take_projected(jg_motion_frames *f, size_t lane, float *out) {
    jg_take_lane(f->vertical, JG_MOTION_FRAME, lane, out);
    jg_take_lane(f->horizontal, JG_MOTION_FRAME, lane, out + JG_MOTION_FRAME);
}

ptrdiff_t jg_motion_frame_features(const jg_kernels *kernels, const jg_fft_plan *plan, const float *xyz, size_t frames,
                                   jg_motion_frames *f, float *features, float *projected) {
    uint64_t mode = jg_flush_denormals();
    ptrdiff_t heavy = 0;
    int finite = 1;
    f->sample_step = 3, f->axis_step = 1;
    for (size_t first = 0; first < frames; first += JG_LANES) {
        size_t count = jg_min(frames - first, JG_LANES);
        const float *row[JG_LANES];
        jg_point_lanes(row, xyz + first * 3 * JG_MOTION_FRAME, 3 * JG_MOTION_FRAME, count);
        kernels->to_lanes(row, 3 * JG_MOTION_FRAME, f->raw);
        jg_motion_describe(kernels, plan, 1, features ? JG_WANT_PAPER : 0, f);
        for (size_t lane = 0; lane < count; lane++) {
            /* Any bad sample shows in its frame's mean. */
            finite &= fabsf(f->mean[0][lane]) + fabsf(f->mean[1][lane]) + fabsf(f->mean[2][lane]) < 1e7f;
            heavy += jg_is_heavy(f, lane);
            if (features) jg_take_lane(f->feature + JG_PAPER_AT, 24, lane, features + (first + lane) * 24);
            if (projected) jg_take_projected(f, lane, projected + (first + lane) * 2 * JG_MOTION_FRAME);
        }
    }
    jg_float_mode_restore(mode);
    return finite ? heavy : -1;
}
