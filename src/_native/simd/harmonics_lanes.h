/* harmonics_lanes.h: the fine structure of each frame's spectrum, which tells tones and voices from noise. */
#pragma once
#include <string.h>

#include "sound/physics.h"

#define FINE_REACH 6 /* bins on each side in the local mean */
#define FINE_FIRST (JG_FIRST_BIN + FINE_REACH)
#define FINE_STOP 232 /* phones and codecs cut the spectrum above this */
#define LEVEL_STOP (FINE_STOP + FINE_REACH)

/* In floats, from a bin's fine structure in one frame to the same in the next. */
#define NEXT_FRAME (JG_LANES == 1 ? JG_STEADY_BINS : 1)

static const size_t fine_edge[JG_FINE_BANDS + 1] = {FINE_FIRST, 32, 72, 136, FINE_STOP};

/* A float's bits rise almost as its logarithm does: to within 0.09, and here without the constant. */
JG_INLINE vec rough_log2(vec share) {
    return v_fma(v_bits_to_number(v_offset(share, 1e-8f)), v_set(0x1p-23f), v_set(-120));
}

static void fine_structure(const jg_lanes *share, vec weight, jg_lanes *fine, jg_lanes *mean_level) {
    JG_ALIGNED jg_lanes level[LEVEL_STOP];
    for (size_t i = JG_FIRST_BIN; i < LEVEL_STOP; i++) {
        vec own = rough_log2(v_load(share[i]));
        v_store(level[i], own);
        add_weighted(mean_level[i], own, weight);
    }
    for (size_t i = 0; i < FINE_FIRST; i++) v_store(fine[i], v_zero());
    vec sum = v_sum(level, JG_FIRST_BIN, FINE_FIRST + FINE_REACH), leaving = v_zero();
    for (size_t i = FINE_FIRST; i < FINE_STOP; i++) {
        sum = v_add(sum, v_sub(v_load(level[i + FINE_REACH]), leaving));
        leaving = v_load(level[i - FINE_REACH]);
        /* The deep, random nulls of noise would swamp the peaks. */
        v_store(fine[i], v_max(v_fnma(sum, v_set(1.0f / (2 * FINE_REACH + 1)), v_load(level[i])), v_set(-3)));
    }
}

JG_INLINE vec peak_at(jg_lanes *cepstrum, size_t i) {
    return v_fma(v_add(v_load(cepstrum[i - 1]), v_load(cepstrum[i + 1])), v_set(0.5f), v_load(cepstrum[i]));
}

/* Harmonics 60 to 400 Hz apart repeat 33 to 5 times over the cepstrum's 2 kHz. */
static void find_pitch(jg_lanes *cepstrum, jg_lanes *out) {
    vec peak = v_set(1), period = v_set(5);
    for (size_t i = 5; i <= 33; i++) {
        vec power = peak_at(cepstrum, i);
        period = v_select(v_less(peak, power), v_set((float)i), period);
        peak = v_max(peak, power);
    }
    v_store(out[JG_VOICING], v_offset(v_log2(peak), -3));
    v_store(out[JG_PITCH], v_log2(period));
}

/* The cepstrum's peak in each range of pitch, of which the first is that of children and raised voices. */
static void add_pitch_ranges(jg_lanes *cepstrum, vec weight, jg_physics_sums *sums) {
    static const size_t edge[JG_PITCH_RANGES + 1] = {3, 5, 8, 13, 21, 34};
    for (size_t range = 0; range < JG_PITCH_RANGES; range++) {
        vec peak = v_set(1);
        for (size_t i = edge[range]; i < edge[range + 1]; i++) peak = v_max(peak, peak_at(cepstrum, i));
        peak = v_log2(peak);
        add_weighted(sums->pitch_loud[range], peak, weight);
        v_store(sums->pitch_most[range], v_max(v_load(sums->pitch_most[range]), peak));
    }
}

JG_INLINE vec change_at(const float *at) { return v_sub(v_load(at), v_load(at - NEXT_FRAME)); }

static void describe_fine_band(jg_lanes *fine, size_t band, const jg_frame_weights *weights, jg_lanes *out,
                               jg_physics_sums *sums) {
    vec ripple = v_zero(), lasting = v_zero(), enduring = v_zero(), cube = v_zero();
    vec flicker[JG_FLICKER_LAGS], below[4]; /* the changes at the four bins below */
    for (size_t j = 0; j < 4; j++) {
        flicker[j] = v_zero();
        below[j] = change_at((const float *)fine + (fine_edge[band] - 1 - j) * JG_LANES);
    }
    for (size_t first = fine_edge[band]; first < fine_edge[band + 1]; first += 4) {
        JG_UNROLLED
        for (size_t i = first; i - first < 4; i++) {
            const float *at = (const float *)fine + i * JG_LANES;
            vec x = v_load(at), before = v_load(at - NEXT_FRAME), change = v_sub(x, before);
            ripple = v_fma(x, x, ripple);
            lasting = v_fma(x, before, lasting);
            enduring = v_fma(x, v_load(at - 3 * NEXT_FRAME), enduring);
            cube = v_fma(v_square(x), x, cube);
            flicker[0] = v_fma(change, change, flicker[0]);
            flicker[1] = v_fma(change, below[0], flicker[1]);
            flicker[2] = v_fma(change, below[1], flicker[2]);
            flicker[3] = v_fma(change, below[3], flicker[3]);
            for (size_t j = 3; j > 0; j--) below[j] = below[j - 1];
            below[0] = change;
        }
    }
    float share = 1 / (float)(fine_edge[band + 1] - fine_edge[band]);
    v_store(out[JG_RIPPLE + band], v_scale(ripple, share));
    v_store(out[JG_LASTING + band], v_scale(lasting, share));
    v_store(out[JG_ENDURING + band], v_scale(enduring, share));
    add_weighted(sums->cube[band], v_scale(cube, share), v_load(weights->even));
    for (size_t lag = 0; lag < JG_FLICKER_LAGS; lag++)
        add_weighted(sums->flicker[lag][band], v_scale(flicker[lag], share), v_load(weights->after_another));
}

static void sound_harmonics(const jg_fft_plan *plan, const jg_sound_frames *f, const jg_frame_weights *weights,
                            jg_lanes *out, jg_physics_sums *sums) {
#if JG_LANES == 1
    jg_lanes *fine = (jg_lanes *)sums->fine + 3 * NEXT_FRAME;
#else
    JG_ALIGNED jg_lanes fine[FINE_STOP];
#endif
    JG_ALIGNED jg_lanes cepstrum[JG_CEPSTRUM_LENGTH / 2 + 1];
    fine_structure(f->share, v_load(weights->even), fine, sums->level);
    for (size_t band = 0; band < JG_FINE_BANDS; band++) describe_fine_band(fine, band, weights, out, sums);
#if JG_LANES == 1
    memmove(sums->fine, sums->fine + 1, 3 * sizeof *sums->fine);
#endif
    power_spectrum(plan, fine, cepstrum);
    find_pitch(cepstrum, out);
    add_pitch_ranges(cepstrum, v_load(weights->loud), sums);
}
