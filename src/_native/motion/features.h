/* features.h: projection and features on their own, for whole frames that are already at 32 Hz. */
#pragma once
#include "simd/kernels.h"

enum { JG_WANT_PAPER = 1, JG_WANT_EXTENDED = 2, JG_WANT_RECENT = 4 /* only with the extended */, JG_WANT_ALL = 7 };

/* Orients the frames and computes the wanted groups of features. */
void jg_motion_describe(const jg_kernels *kernels, const jg_fft_plan *plan, int has_gravity, unsigned wanted,
                        jg_motion_frames *f);

/* Reads xyz[frames][JG_MOTION_FRAME][3], using f as scratch. Writes features[frames][24] and
 * projected[frames][2][JG_MOTION_FRAME], either of which may be NULL. Returns how many frames cannot be
 * in g, or -1 at a value that is not finite. */
ptrdiff_t jg_motion_frame_features(const jg_kernels *kernels, const jg_fft_plan *plan, const float *xyz, size_t frames,
                                   jg_motion_frames *f, float *features, float *projected);

/* Reads `count` windows, a hop apart, from xyz[][3], using w as scratch, and writes features[count][jg_feature_count].
 * The samples must be finite. Returns how many windows cannot be in g. */
ptrdiff_t jg_motion_window_features(const jg_kernels *kernels, const jg_framing *framing, const jg_fft_plan *plan,
                                    const float *xyz, size_t count, jg_motion_windows *w, float *features);
