/* motion_paper_lanes.h: the 24 features of Lu et al. 2010, Table 1. */
#pragma once
#include "motion/frames.h"

JG_INLINE vec energy_ratio(vec a, vec b) { return v_div(v_offset(a, 1e-12f), v_offset(b, 1e-12f)); }

/* Takes the mean out of the signal, and writes that mean, the variance and the rate of crossings. */
static void centre_signal(jg_lanes *signal, jg_lanes *out) {
    vec mean = v_scale(v_sum(signal, 0, JG_MOTION_FRAME), 1.0f / JG_MOTION_FRAME);
    vec squares[2] = {v_zero(), v_zero()};
    vec crossings[2] = {v_zero(), v_zero()};
    vec was_below = v_less(v_load(signal[0]), mean);
    for (size_t i = 0; i < JG_MOTION_FRAME; i += 2)
        for (size_t j = 0; j < 2; j++) {
            vec x = v_sub(v_load(signal[i + j]), mean);
            vec below = v_less(x, v_zero());
            v_store(signal[i + j], x);
            squares[j] = v_fma(x, x, squares[j]);
            crossings[j] = v_add(crossings[j], v_one_where(v_xor(below, was_below)));
            was_below = below;
        }
    v_store(out[0], mean);
    v_store(out[1], v_scale(v_add(squares[0], squares[1]), 1.0f / JG_MOTION_FRAME));
    v_store(out[2], v_scale(v_add(crossings[0], crossings[1]), 1.0f / (JG_MOTION_FRAME - 1)));
}

/* Overwrites the signal. */
static void twelve_features(const jg_fft_plan *plan, jg_lanes *signal, jg_lanes *out) {
    static const size_t band_edge[5] = {1, 5, 13, 21, MOTION_BINS}; /* up to 1, 3, 5 and 16 Hz */
    JG_ALIGNED jg_lanes power[MOTION_BINS];
    vec band[4], height;
    centre_signal(signal, out);
    power_spectrum(plan, signal, power);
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
    JG_ALIGNED float projected[JG_LANES][2 * JG_MOTION_FRAME];
    for (size_t frame = 0; frame < f->count; frame++) project(f, frame, projected[frame]);
    for (size_t first = 0; first < 2 * signal_spacing(f); first += JG_LANES) {
        JG_ALIGNED jg_lanes signal[JG_MOTION_FRAME], features[12];
        const float *row[JG_LANES];
        point_at_signals(f, (const float *)projected, 2, JG_MOTION_FRAME, first, row);
        to_lanes(row, JG_MOTION_FRAME, signal);
        twelve_features(plan, signal, features);
        hand_out_sides(f, features, first, 12, JG_PAPER_AT);
    }
}
