/* signal_lanes.h: what the spectral features of motion share, with one signal of one frame in each lane.
 *
 * Each frame has two or three signals. In a full batch, each of them fills a vector. A live stream has a frame or two
 * at a time, and then all their signals share one vector, which is transformed once. */
#pragma once
#include "motion/frames.h"

enum { MOTION_BINS = JG_MOTION_FRAME / 2 + 1 };
#define MOTION_BIN_HZ ((float)JG_MOTION_RATE / JG_MOTION_FRAME)

/* Lanes from a frame's first signal to its second. */
JG_INLINE size_t signal_spacing(const jg_motion_frames *f) {
    return f->count <= JG_LANES / 3 ? JG_LANES / 3 : JG_LANES;
}

/* Points a vector's lanes, from number `first` of all, at their signals in rows[frames][signals][stride].
 * Spare lanes repeat a neighbour. */
JG_INLINE void point_at_signals(const jg_motion_frames *f, const float *rows, size_t signals, size_t stride,
                                size_t first, const float *row[JG_LANES]) {
    bool shared = signal_spacing(f) < JG_LANES;
    for (size_t lane = 0; lane < JG_LANES; lane++) {
        size_t signal = shared ? jg_min(lane / 2, signals - 1) : first / JG_LANES;
        size_t frame = jg_min(shared ? lane % 2 : lane, f->count - 1);
        row[lane] = rows + (frame * signals + signal) * stride;
    }
}

/* Copies n features of each frame, from the lanes that start at `lanes`, to f->feature from `column` on. */
JG_INLINE void hand_out(jg_motion_frames *restrict f, const float *restrict lanes, size_t n, size_t column) {
    for (size_t frame = 0; frame < f->count; frame++) JG_UNROLLED
    for (size_t i = 0; i < n; i++) f->feature[frame][column + i] = lanes[i * JG_LANES + frame];
}

/* The same for n features of the vertical and then of the horizontal signal, as far as this vector holds them. */
JG_INLINE void hand_out_sides(jg_motion_frames *f, jg_lanes *features, size_t first, size_t n, size_t column) {
    for (size_t side = 0; side < 2; side++) {
        size_t lane = side * signal_spacing(f) - first;
        if (lane < JG_LANES) hand_out(f, (const float *)features + lane, n, column + side * n);
    }
}

/* The frequency of the first highest of power[first..stop), whose height goes to `height`. */
JG_INLINE vec peak_hz(jg_lanes *power, size_t first, size_t stop, vec *height) {
    vec highest = v_load(power[first]), bin = v_set((float)first), at = bin;
    for (size_t i = first + 1; i < stop; i++) {
        vec here = v_load(power[i]);
        bin = v_offset(bin, 1);
        at = v_max(at, v_and(v_less(highest, here), bin));
        highest = v_max(highest, here);
    }
    *height = highest;
    return v_scale(at, MOTION_BIN_HZ);
}

/* In bits, over power[first..stop), whose sum is `total`. No power at all gives 0. */
JG_INLINE vec spectral_entropy(jg_lanes *power, size_t first, size_t stop, vec total) {
    wide scale = w_repeat(v_div(v_set(1), v_offset(total, 1e-20f))), entropy = w_set(0);
    const float *values = (const float *)(power + first);
    size_t n = (stop - first) * JG_LANES;
    for (size_t i = 0; i < n; i += JG_WIDE) {
        wide share = w_mul(w_load_first(values + i, n - i), scale);
        entropy = w_fnma(share, w_log2(w_add(share, w_set(1e-30f))), entropy);
    }
    return w_fold(entropy);
}
