/* features.h: projection and features on their own, for whole frames that are already at 32 Hz. */
#pragma once
#include "simd/kernels.h"

enum { JG_WANT_PAPER = 1, JG_WANT_EXTENDED = 2 };

/* Projects the frames in f->raw and computes the wanted groups of features. */
void jg_motion_describe(const jg_kernels *kernels, const jg_fft_plan *plan, int has_gravity, unsigned wanted,
                        jg_motion_frames *f);

/* Reads xyz[frames][JG_MOTION_FRAME][3], using f as scratch. Writes features[frames][24] and
 * projected[frames][2][JG_MOTION_FRAME], either of which may be NULL. Returns how many frames cannot be
 * in g, or -1 at a value that is not finite. */
ptrdiff_t jg_motion_frame_features(const jg_kernels *kernels, const jg_fft_plan *plan, const float *xyz, size_t frames,
                                   jg_motion_frames *f, float *features, float *projected);

/* Whether a frame cannot be in g. Hard shaking passes 4 g often, but neither on average nor nearly always. */
JG_INLINE int jg_is_heavy(const jg_motion_frames *f, size_t lane) {
    float x = f->mean[0][lane], y = f->mean[1][lane], z = f->mean[2][lane];
    return f->heavy[lane] > JG_MOTION_FRAME - 8 || (f->heavy[lane] > JG_MOTION_FRAME / 2 && x * x + y * y + z * z > 16);
}

/* Copies a lane's vertical, then horizontal, signal to out. */
void jg_take_projected(jg_motion_frames *f, size_t lane, float *out);
