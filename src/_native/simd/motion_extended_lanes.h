/* motion_extended_lanes.h: features of the movement along the vertical and two horizontal axes.
 * The horizontal axes point anywhere, so only quantities that survive turning them are kept. */
#pragma once
#include "motion/frames.h"

enum { TOP_BIN = 57, COUPLED_BANDS = 4, RHYTHM_FEATURES = 22 };
enum { COUPLING_AT = JG_EXTENDED_AT + WAVEFORM_FEATURES, RHYTHM_AT = COUPLING_AT + 4 * COUPLED_BANDS };

/* Of the signals of signal_lanes.h, so a live stream uses only the first of each. */
typedef struct {
    JG_ALIGNED jg_lanes complex[3][2 * MOTION_BINS];
    jg_lanes power[2][TOP_BIN + 1]; /* vertical, and both horizontals together; from bin 1 */
} spectra;

/* Where the lanes from number `first` of all begin, among vectors of `length` entries. */
JG_INLINE jg_lanes *lanes_from(void *vectors, size_t length, size_t first) {
    return (jg_lanes *)((float *)vectors + first / JG_LANES * length * JG_LANES + first % JG_LANES);
}

/* What makes a band's power in these spectra its part of the variance: 2 over the window's mean square, and a quarter
 * since they are doubled. */
#define TO_VARIANCE (2 / 0.375f / 4 / (JG_MOTION_FRAME * JG_MOTION_FRAME))

static void take_spectra(const jg_fft_plan *plan, const jg_motion_frames *f, movement *m, spectra *s) {
    for (size_t first = 0; first < 3 * signal_spacing(f); first += JG_LANES) {
        JG_ALIGNED jg_lanes windowed[JG_MOTION_FRAME];
        const float *row[JG_LANES];
        point_at_signals(f, (const float *)m + JG_WIDE, 3, JG_COUNT(m[0][0]), first, row);
        for (size_t at = 0; at < JG_MOTION_FRAME; at += 4) {
            vec x[4];
            v_load_columns(row, at, x);
            for (size_t j = 0; j < 4; j++) v_store(windowed[at + j], v_scale(x[j], jg_hann(plan, at + j)));
        }
        transform(plan, JG_MOTION_FRAME / 2, windowed, s->complex[first / JG_LANES], DOUBLED);
    }
}

typedef struct {
    vec re, im;
} parts;

JG_INLINE parts load_parts(jg_lanes *spectrum, size_t bin) {
    return (parts){v_load(spectrum[2 * bin]), v_load(spectrum[2 * bin + 1])};
}

JG_INLINE parts add_cross_power(parts sum, parts a, parts b) {
    return (parts){v_fma(a.re, b.re, v_fma(a.im, b.im, sum.re)), v_fma(a.im, b.re, v_fnma(a.re, b.im, sum.im))};
}

/* How the axes move together in one band: in step, a quarter turn apart, along a line, in a circle. 4 features.
 * It also writes the band's power. Where signals share a vector, each store overwrites the spare lanes of the last. */
static void describe_coupling(spectra *s, size_t spacing, size_t first, size_t stop, jg_lanes *out) {
    jg_lanes *one = lanes_from(s->complex, 2 * MOTION_BINS, spacing);
    jg_lanes *two = lanes_from(s->complex, 2 * MOTION_BINS, 2 * spacing);
    jg_lanes *horizontal_power = lanes_from(s->power, TOP_BIN + 1, spacing);
    parts vp = {v_zero(), v_zero()}, vq = vp, pq = vp;
    vec vertical = v_zero(), horizontal = v_zero(), lopsided = v_zero();
    for (size_t bin = first; bin < stop; bin++) {
        parts v = load_parts(s->complex[0], bin), p = load_parts(one, bin), q = load_parts(two, bin);
        vec vv = v_norm2(v.re, v.im), pp = v_norm2(p.re, p.im), qq = v_norm2(q.re, q.im);
        vp = add_cross_power(vp, v, p);
        vq = add_cross_power(vq, v, q);
        pq = add_cross_power(pq, p, q);
        vertical = v_add(vertical, vv);
        horizontal = v_add(horizontal, v_add(pp, qq));
        lopsided = v_add(lopsided, v_sub(pp, qq));
        v_store(s->power[0][bin], vv);
        v_store(horizontal_power[bin], v_add(pp, qq));
    }
    horizontal = v_offset(horizontal, QUIET / TO_VARIANCE);
    vec both = v_mul(v_offset(vertical, QUIET / TO_VARIANCE), horizontal);
    v_store(out[0], v_sqrt(v_div(v_norm2(vp.re, vq.re), both)));
    v_store(out[1], v_sqrt(v_div(v_norm2(vp.im, vq.im), both)));
    v_store(out[2], v_div(v_sqrt(v_norm2(lopsided, v_scale(pq.re, 2))), horizontal));
    v_store(out[3], v_div(v_scale(v_abs(pq.im), 2), horizontal));
}

/* Band levels, the strongest rhythm, and the autocorrelation at the lags of steps and strides. */
static void describe_rhythm(const jg_fft_plan *plan, jg_lanes *power, jg_lanes *scratch, jg_lanes *out) {
    static const size_t band_edge[JG_BANDS + 1] = {1, 2, 3, 5, 7, 9, 11, 13, 16, 20, 25, 32, 40, 48, TOP_BIN};
    static const size_t lag_edge[] = {8, 16, 26, 40, MOTION_BINS};
    vec total = v_zero(), height;
    JG_UNROLLED
    for (size_t i = 0; i < JG_BANDS; i++) {
        vec band = v_load(power[band_edge[i]]);
        for (size_t bin = band_edge[i] + 1; bin < band_edge[i + 1]; bin++) band = v_add(band, v_load(power[bin]));
        v_store(*out++, log_energy(v_scale(band, TO_VARIANCE)));
        if (i) total = v_add(total, band);
    }
    vec scale = v_div(v_set(1), v_offset(total, QUIET / TO_VARIANCE));
    v_store(*out++, peak_hz(power, 2, 21, &height));
    v_store(*out++, v_mul(height, scale));
    v_store(*out++, spectral_entropy(power, 2, TOP_BIN, total));

    jg_lanes *padded = scratch, *correlation = scratch + JG_MOTION_FRAME;
    JG_UNROLLED
    for (size_t i = 0; i < JG_MOTION_FRAME; i++)
        v_store(padded[i], i >= 2 && i < TOP_BIN ? v_load(power[i]) : v_zero());
    transform(plan, JG_MOTION_FRAME / 2, padded, correlation, DOUBLED_REAL_PART);
    scale = v_scale(scale, 0.5f);
    JG_UNROLLED
    for (size_t i = 0; i < 4; i++) v_store(*out++, v_mul(most_of(correlation, lag_edge[i], lag_edge[i + 1]), scale));
    v_store(*out, v_mul(least_of(correlation, 3, 33), scale));
}

static void motion_extended_features(const jg_fft_plan *plan, jg_motion_frames *f) {
    static const size_t band_edge[COUPLED_BANDS + 1] = {1, 5, 13, 21, TOP_BIN};
    JG_ALIGNED movement m[JG_LANES];
    JG_ALIGNED jg_lanes features[RHYTHM_FEATURES];
    spectra s;
    size_t spacing = signal_spacing(f);
    waveform_features(f, m);
    take_spectra(plan, f, m, &s);
    for (size_t i = 0; i < COUPLED_BANDS; i++)
        describe_coupling(&s, spacing, band_edge[i], band_edge[i + 1], features + 4 * i);
    hand_out(f, (const float *)features, 4 * COUPLED_BANDS, COUPLING_AT);
    for (size_t first = 0; first < 2 * spacing; first += JG_LANES) {
        describe_rhythm(plan, s.power[first / JG_LANES], (jg_lanes *)s.complex, features);
        hand_out_sides(f, features, first, RHYTHM_FEATURES, RHYTHM_AT);
    }
}
