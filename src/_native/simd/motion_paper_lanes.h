/* motion_paper_lanes.h: the 24 features of Lu et al. 2010, Table 1. */
#pragma once
#include "motion/frames.h"

enum { MOTION_BINS = JG_MOTION_FRAME / 2 + 1 };
#define MOTION_BIN_HZ ((float)JG_MOTION_RATE / JG_MOTION_FRAME)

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
    vec scale = v_div(v_set(1), v_offset(total, 1e-20f)), entropy = v_zero();
    for (size_t i = first; i < stop; i++) {
        vec share = v_mul(v_load(power[i]), scale);
        entropy = v_fnma(share, v_log2(v_offset(share, 1e-30f)), entropy);
    }
    return entropy;
}

JG_INLINE vec energy_ratio(vec a, vec b) { return v_div(v_offset(a, 1e-12f), v_offset(b, 1e-12f)); }

static void twelve_features(const jg_fft_plan *plan, jg_lanes *signal, jg_lanes *out) {
    static const size_t band_edge[5] = {1, 5, 13, 21, MOTION_BINS}; /* up to 1, 3, 5 and 16 Hz */
    JG_ALIGNED jg_lanes centred[JG_MOTION_FRAME], power[MOTION_BINS];
    vec mean = v_scale(v_sum(signal, 0, JG_MOTION_FRAME), 1.0f / JG_MOTION_FRAME);
    vec squares = v_zero(), crossings = v_zero(), was_below = v_less(v_load(signal[0]), mean), band[4], height;
    for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
        vec x = v_sub(v_load(signal[i]), mean), below = v_less(x, v_zero());
        v_store(centred[i], x);
        squares = v_add(squares, v_square(x));
        crossings = v_add(crossings, v_one_where(v_xor(below, was_below)));
        was_below = below;
    }
    power_spectrum(plan, centred, power);
    v_store(out[0], mean);
    v_store(out[1], v_scale(squares, 1.0f / JG_MOTION_FRAME));
    v_store(out[2], v_scale(crossings, 1.0f / (JG_MOTION_FRAME - 1)));
    v_store(out[3], peak_hz(power, 1, MOTION_BINS, &height));
    vec total = v_zero();
    for (size_t i = 0; i < 4; i++) {
        vec sum = v_sum(power, band_edge[i], band_edge[i + 1]);
        total = v_add(total, sum);
        band[i] = v_scale(sum, 2.0f / (JG_MOTION_FRAME * JG_MOTION_FRAME)); /* its part of the variance */
        v_store(out[4 + i], band[i]);
    }
    v_store(out[8], energy_ratio(band[0], band[1]));
    v_store(out[9], energy_ratio(band[2], band[3]));
    v_store(out[10], energy_ratio(v_add(band[0], band[1]), v_add(band[2], band[3])));
    v_store(out[11], spectral_entropy(power, 1, MOTION_BINS, total));
}

static void motion_paper_features(const jg_fft_plan *plan, jg_motion_frames *f) {
    twelve_features(plan, f->vertical, f->feature + JG_PAPER_AT);
    twelve_features(plan, f->horizontal, f->feature + JG_PAPER_AT + 12);
}
