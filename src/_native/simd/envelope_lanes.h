/* envelope_lanes.h: how a window's loudness moves every 8 ms, with bands in the lanes. */
#pragma once
#include "sound/physics.h"

/* Sharp impacts give the 16 values of a step a high kurtosis. */
static void add_crackle(const jg_sound_frames *f, vec frame_weight, jg_physics_sums *sums) {
    for (size_t band = 0; band < JG_CRACKLE_BANDS; band++) {
        vec plain = v_zero(), loud = v_zero(), total = v_zero();
        for (size_t step = 0; step < JG_ENVELOPE_STEPS; step++) {
            vec energy = v_load(f->energy[step][band + 1]);
            vec kurtosis = v_div(v_scale(v_load(f->fourth[step][band]), 16), v_fma(energy, energy, v_set(1e-24f)));
            plain = v_add(plain, kurtosis);
            loud = v_fma(kurtosis, energy, loud);
            total = v_add(total, energy);
        }
        add_weighted(sums->kurtosis[band], plain, v_scale(frame_weight, 1.0f / JG_ENVELOPE_STEPS));
        add_weighted(sums->loud_kurtosis[band], loud, frame_weight);
        add_weighted(sums->energy[band], total, frame_weight);
    }
}

/* Writes out[frame * JG_ENVELOPE_STEPS + step], with the envelopes from `first` on in the lanes. */
static void bands_to_lanes(const jg_sound_frames *f, size_t first, jg_lanes *out) {
    for (size_t step = 0; step < JG_ENVELOPE_STEPS; step++) {
        const float *bands[JG_LANES];
        for (size_t lane = 0; lane < JG_LANES; lane++) bands[lane] = f->energy[step][(first + lane) % JG_ROUGH_BANDS];
#if JG_LANES == 1
        v_store(out[step], v_load(bands[0]));
#else
        for (size_t frame = 0; frame < JG_LANES; frame += 4) {
            vec x[4];
            v_load_columns(bands, frame, x);
            for (size_t j = 0; j < 4; j++) v_store(out[(frame + j) * JG_ENVELOPE_STEPS + step], x[j]);
        }
#endif
    }
}

/* Energies become logarithms or amplitudes relative to their mean, and then deviations from the new mean. */
static void compress_envelope(jg_lanes *envelope, size_t first, size_t n) {
    static const float upper[JG_ENVELOPES] = {0, 0, 0, 0, 1, 1, 1, 1};
    vec logged = v_less(v_load(upper + first), v_set(0.5f));
    vec scale = v_div(v_set((float)n), v_offset(v_sum(envelope, 0, n), 1e-20f));
    for (size_t i = 0; i < n; i++) {
        vec x = v_fma(v_load(envelope[i]), scale, v_set(1e-3f));
        v_store(envelope[i], v_select(logged, v_log2(x), v_sqrt(x)));
    }
    vec mean = v_scale(v_sum(envelope, 0, n), 1 / (float)n);
    for (size_t i = 0; i < n; i++) v_store(envelope[i], v_sub(v_load(envelope[i]), mean));
}

static void envelope_moments(jg_lanes *envelope, size_t n, vec *feature) {
    vec square = v_zero(), cube = square, top = square, bottom = square, rough = square, rise2 = square, rise3 = square;
    for (size_t i = 0; i < n; i++) {
        vec x = v_load(envelope[i]), xx = v_square(x);
        vec rise = v_sub(x, v_load(envelope[i < 2 ? i : i - 2])), rr = v_square(rise);
        square = v_add(square, xx);
        cube = v_fma(xx, x, cube);
        top = v_max(top, x);
        bottom = v_min(bottom, x);
        rough = v_add(rough, v_abs(v_sub(x, v_load(envelope[i - (i > 0)]))));
        rise2 = v_add(rise2, rr);
        rise3 = v_fma(rr, rise, rise3);
    }
    vec share = v_set(1 / (float)n);
    square = v_fma(square, share, v_set(1e-4f));
    rise2 = v_fma(rise2, share, v_set(1e-4f));
    feature[JG_SPREAD] = v_log2(square);
    feature[JG_SKEW] = v_div(v_mul(cube, share), v_mul(square, v_sqrt(square)));
    feature[JG_TOP] = top;
    feature[JG_BOTTOM] = bottom;
    feature[JG_ROUGHNESS] = v_log2(v_fma(rough, share, v_set(1e-2f)));
    feature[JG_ATTACK] = v_div(v_mul(rise3, share), v_mul(rise2, v_sqrt(rise2)));
}

/* Overwrites the envelope. */
static void envelope_rhythm(const jg_fft_plan *plan, jg_lanes *envelope, size_t n, vec *feature) {
    static const size_t edge[] = {1, 4, 7, 11, 17, 29, 57, 129}; /* in bins of 0.49 Hz */
    JG_ALIGNED jg_lanes power[JG_ENVELOPE_LENGTH / 2 + 1];
    for (size_t i = n; i < JG_ENVELOPE_LENGTH; i++) v_store(envelope[i], v_zero());
    power_spectrum(plan, envelope, power);
    vec share = v_set(1 / (float)(n * n)), least = v_set(1e-5f), peak = v_zero();
    for (size_t band = 0; band < JG_ENVELOPE_FEATURES - JG_RHYTHM; band++)
        feature[JG_RHYTHM + band] = v_log2(v_fma(v_sum(power, edge[band], edge[band + 1]), share, least));
    for (size_t bin = edge[1]; bin < edge[5]; bin++) peak = v_max(peak, v_load(power[bin]));
    feature[JG_BEAT] = v_div(v_mul(peak, share), v_fma(v_sum(power, edge[1], edge[5]), share, least));
}

static void sound_envelope(const jg_fft_plan *plan, const jg_sound_frames *batch, size_t count,
                           const jg_frame_weights *weights, float *out, jg_physics_sums *sums) {
    JG_ALIGNED jg_lanes envelope[JG_ENVELOPE_LENGTH];
    size_t batches = (count + JG_LANES - 1) / JG_LANES;
    size_t n = count * JG_ENVELOPE_STEPS;
    for (size_t i = 0; i < batches; i++) add_crackle(&batch[i], v_load(weights[i].even), sums);
    for (size_t first = 0; first < JG_ENVELOPES; first += JG_LANES) {
        vec feature[JG_ENVELOPE_FEATURES];
        for (size_t i = 0; i < batches; i++)
            bands_to_lanes(&batch[i], first, envelope + i * JG_LANES * JG_ENVELOPE_STEPS);
        compress_envelope(envelope, first, n);
        envelope_moments(envelope, n, feature);
        envelope_rhythm(plan, envelope, n, feature);
        for (size_t i = 0; i < JG_ENVELOPE_FEATURES; i++) v_store(out + i * JG_ENVELOPES + first, feature[i]);
    }
}
