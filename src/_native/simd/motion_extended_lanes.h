/* motion_extended_lanes.h: features of the movement along the vertical and two horizontal axes.
 * The horizontal axes point anywhere, so only quantities that survive turning them are kept. */
#pragma once
#include "motion/frames.h"

#define QUIET 1e-8f /* g squared, below any phone's noise; keeps logarithms and ratios finite */
enum { BLOCKS = 8, BLOCK = JG_MOTION_FRAME / BLOCKS, TOP_BIN = 57 };

typedef struct {
    JG_ALIGNED jg_lanes axis[3][JG_MOTION_FRAME]; /* vertical, then horizontal; the mean is removed */
    jg_lanes spectrum[3][2 * MOTION_BINS];
    jg_lanes power[2][MOTION_BINS]; /* vertical, and both horizontals together */
    jg_lanes *next;                 /* where the next feature goes */
} movement;

JG_INLINE void put(movement *m, vec feature) { v_store(*m->next++, feature); }
JG_INLINE vec log_energy(vec energy) { return v_log2(v_offset(energy, QUIET)); }
JG_INLINE vec frame_mean(vec sum) { return v_scale(sum, 1.0f / JG_MOTION_FRAME); }
JG_INLINE vec to_three_halves(vec a) { return v_mul(a, v_sqrt(a)); }

static void turn_upright(jg_motion_frames *f, movement *m) {
    vec up[3], a[3];
    load_three(f->up, up);
    vec sign = v_or(v_set(1), v_sign_bit(up[2])), k = v_div(v_set(-1), v_add(sign, up[2]));
    vec xy = v_mul(v_mul(up[0], up[1]), k), signed_x = v_mul(sign, up[0]);
    vec one[3] = {v_fma(v_mul(signed_x, up[0]), k, v_set(1)), v_mul(sign, xy), v_scale(signed_x, -1)};
    vec two[3] = {xy, v_fma(v_square(up[1]), k, sign), v_scale(up[1], -1)};
    for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
        load_centred(f, i, a);
        v_store(m->axis[0][i], v_dot3(a, up));
        v_store(m->axis[1][i], v_dot3(a, one));
        v_store(m->axis[2][i], v_dot3(a, two));
    }
}

/* Footfalls are sharp and lopsided; pedalling and suspension are smooth. 11 features. */
static void put_waveform(movement *m) {
    vec v2 = v_zero(), v3 = v2, v4 = v2, h2 = v2, h4 = v2, vh2 = v2, jerk2 = v2, jerk3 = v2, high = v2, low = v2;
    vec hv2[2] = {v2, v2}, h3[2] = {v2, v2}, before = v_load(m->axis[0][0]);
    for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
        vec v = v_load(m->axis[0][i]), vv = v_square(v), jerk = v_sub(v, before), jj = v_square(jerk);
        v2 = v_add(v2, vv);
        v3 = v_fma(vv, v, v3);
        v4 = v_fma(vv, vv, v4);
        jerk2 = v_add(jerk2, jj);
        jerk3 = v_fma(jj, jerk, jerk3);
        high = v_max(high, v);
        low = v_min(low, v);
        before = v;
    }
    for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
        vec v = v_load(m->axis[0][i]), h[2] = {v_load(m->axis[1][i]), v_load(m->axis[2][i])}, hh = v_norm2(h[0], h[1]);
        h2 = v_add(h2, hh);
        h4 = v_fma(hh, hh, h4);
        vh2 = v_fma(v, hh, vh2);
        for (int j = 0; j < 2; j++) {
            hv2[j] = v_fma(h[j], v_square(v), hv2[j]);
            h3[j] = v_fma(h[j], hh, h3[j]);
        }
    }
    v2 = v_offset(frame_mean(v2), QUIET);
    h2 = v_offset(frame_mean(h2), QUIET);
    put(m, v_log2(v2));
    put(m, v_log2(h2));
    put(m, v_div(frame_mean(v3), to_three_halves(v2)));
    put(m, v_div(frame_mean(jerk3), to_three_halves(v_offset(frame_mean(jerk2), QUIET))));
    put(m, v_log2(v_offset(v_div(frame_mean(v4), v_square(v2)), 1)));
    put(m, v_log2(v_offset(v_div(frame_mean(h4), v_square(h2)), 1)));
    put(m, v_div(high, v_sqrt(v2)));
    put(m, v_div(low, v_sqrt(v2)));
    put(m, v_div(frame_mean(vh2), v_mul(v_sqrt(v2), h2)));
    put(m, v_div(frame_mean(v_sqrt(v_norm2(hv2[0], hv2[1]))), v_mul(v2, v_sqrt(h2))));
    put(m, v_div(frame_mean(v_sqrt(v_norm2(h3[0], h3[1]))), to_three_halves(h2)));
}

/* A vehicle shakes all the time, and a seated person in bursts: the calmest and liveliest half second. 4 features. */
static void put_steadiness(movement *m) {
    vec least[2] = {v_set(INFINITY), v_set(INFINITY)}, most[2] = {v_zero(), v_zero()};
    for (size_t first = 0; first < JG_MOTION_FRAME; first += BLOCK) {
        vec variance[3];
        for (int axis = 0; axis < 3; axis++) {
            vec mean = v_scale(v_sum(m->axis[axis], first, first + BLOCK), 1.0f / BLOCK), sum = v_zero();
            for (size_t i = first; i < first + BLOCK; i++)
                sum = v_add(sum, v_square(v_sub(v_load(m->axis[axis][i]), mean)));
            variance[axis] = v_scale(sum, 1.0f / BLOCK);
        }
        variance[1] = v_add(variance[1], variance[2]);
        for (int j = 0; j < 2; j++) {
            least[j] = v_min(least[j], variance[j]);
            most[j] = v_max(most[j], variance[j]);
        }
    }
    for (int j = 0; j < 2; j++) {
        put(m, log_energy(least[j]));
        put(m, log_energy(most[j]));
    }
}

/* Overwrites the axes. The scale makes a band's power its part of the variance. */
static void take_spectra(const jg_fft_plan *plan, movement *m) {
    const float scale = 2.3094011f / JG_MOTION_FRAME; /* the root of 2 over the window's mean square */
    for (int axis = 0; axis < 3; axis++) {
        for (size_t i = 0; i < JG_MOTION_FRAME; i++)
            v_store(m->axis[axis][i], v_scale(v_load(m->axis[axis][i]), jg_hann(plan, i) * scale));
        complex_spectrum(plan, m->axis[axis], m->spectrum[axis]);
    }
    for (size_t bin = 0; bin < MOTION_BINS; bin++) {
        cvec v = c_load(m->spectrum[0], bin), p = c_load(m->spectrum[1], bin), q = c_load(m->spectrum[2], bin);
        v_store(m->power[0][bin], v_norm2(v.re, v.im));
        v_store(m->power[1][bin], v_add(v_norm2(p.re, p.im), v_norm2(q.re, q.im)));
    }
}

JG_INLINE cvec add_cross_power(cvec sum, cvec a, cvec b) {
    return (cvec){v_fma(a.re, b.re, v_fma(a.im, b.im, sum.re)), v_fma(a.im, b.re, v_fnma(a.re, b.im, sum.im))};
}

/* How the axes move together in one band: in step, a quarter turn apart, along a line, in a circle. 4 features. */
static void put_coupling(movement *m, size_t first, size_t stop) {
    cvec vp = {v_zero(), v_zero()}, vq = vp, pq = vp;
    vec pp = v_zero();
    for (size_t bin = first; bin < stop; bin++) {
        cvec v = c_load(m->spectrum[0], bin), p = c_load(m->spectrum[1], bin), q = c_load(m->spectrum[2], bin);
        vp = add_cross_power(vp, v, p);
        vq = add_cross_power(vq, v, q);
        pq = add_cross_power(pq, p, q);
        pp = v_add(pp, v_norm2(p.re, p.im));
    }
    vec horizontal = v_sum(m->power[1], first, stop), lopsided = v_sub(v_add(pp, pp), horizontal);
    horizontal = v_offset(horizontal, QUIET);
    vec both = v_mul(v_offset(v_sum(m->power[0], first, stop), QUIET), horizontal);
    put(m, v_sqrt(v_div(v_norm2(vp.re, vq.re), both)));
    put(m, v_sqrt(v_div(v_norm2(vp.im, vq.im), both)));
    put(m, v_div(v_sqrt(v_norm2(lopsided, v_scale(pq.re, 2))), horizontal));
    put(m, v_div(v_scale(v_abs(pq.im), 2), horizontal));
}

/* Band levels, the strongest rhythm, and the autocorrelation at the lags of steps and strides. 22 features. */
static void put_rhythm(const jg_fft_plan *plan, movement *m, jg_lanes *power) {
    static const size_t band_edge[] = {1, 2, 3, 5, 7, 9, 11, 13, 16, 20, 25, 32, 40, 48, TOP_BIN};
    static const size_t lag_edge[] = {8, 16, 26, 40, MOTION_BINS};
    for (size_t i = 0; i < 14; i++) put(m, log_energy(v_sum(power, band_edge[i], band_edge[i + 1])));
    vec total = v_sum(power, 2, TOP_BIN), scale = v_div(v_set(1), v_offset(total, QUIET)), height;
    put(m, peak_hz(power, 2, 21, &height));
    put(m, v_mul(height, scale));
    put(m, spectral_entropy(power, 2, TOP_BIN, total));
    jg_lanes *padded = m->axis[0], *correlation = m->spectrum[0];
    for (size_t i = 0; i < JG_MOTION_FRAME; i++)
        v_store(padded[i], i >= 2 && i < TOP_BIN ? v_mul(v_load(power[i]), scale) : v_zero());
    complex_spectrum(plan, padded, correlation);
    for (size_t i = 0; i < 4; i++) {
        vec highest = v_set(-1);
        for (size_t lag = lag_edge[i]; lag < lag_edge[i + 1]; lag++)
            highest = v_max(highest, c_load(correlation, lag).re);
        put(m, highest);
    }
    vec lowest = v_set(1);
    for (size_t lag = 3; lag < 33; lag++) lowest = v_min(lowest, c_load(correlation, lag).re);
    put(m, lowest);
}

static void motion_extended_features(const jg_fft_plan *plan, jg_motion_frames *f) {
    static const size_t band_edge[] = {1, 5, 13, 21, TOP_BIN};
    movement m;
    m.next = f->feature + JG_EXTENDED_AT;
    turn_upright(f, &m);
    put_waveform(&m);
    put_steadiness(&m);
    take_spectra(plan, &m);
    for (size_t i = 0; i < 4; i++) put_coupling(&m, band_edge[i], band_edge[i + 1]);
    for (size_t i = 0; i < 2; i++) put_rhythm(plan, &m, m.power[i]);
}
