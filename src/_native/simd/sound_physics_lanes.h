/* sound_physics_lanes.h: finishes the features of sound/physics.h from what the texture's kernels gathered. */
#pragma once
#include <string.h>

#include "sound/physics.h"

#define STEADY_MARGIN 24 /* bins that repeat each end of the spectrum, for the moving means */
#define GROUP_MELS 6

/* The sum across the lanes of each of in[0..n), for a multiple of JG_LANES. */
JG_INLINE void totals_of(const jg_lanes *in, size_t n, float *out) {
    for (size_t first = 0; first < n; first += JG_LANES) {
        vec row[JG_LANES];
        for (size_t i = 0; i < JG_LANES; i++) row[i] = v_load(in[first + i]);
        v_store(out + first, v_totals(row));
    }
}

JG_INLINE vec mean_of_three(const float *at, ptrdiff_t apart) {
    return v_scale(v_add(v_add(v_load(at - apart), v_load(at)), v_load(at + apart)), 1.0f / 3);
}

/* By moving means over 3, 9 and 27 bins. It writes only the bins of the fine bands. */
static void part_spectrum(const jg_physics_sums *sums, jg_steady_spectrum *steady) {
    JG_ALIGNED float room[2][JG_STEADY_BINS + 2 * STEADY_MARGIN];
    float *level = room[0] + STEADY_MARGIN;
    float *over_3 = room[1] + STEADY_MARGIN;
    float *over_9 = level; /* which is spent by then */
    totals_of(sums->level, JG_STEADY_BINS, level);
    for (ptrdiff_t i = -STEADY_MARGIN; i < JG_FIRST_BIN; i++) level[i] = level[JG_FIRST_BIN];
    for (ptrdiff_t i = LEVEL_STOP; i < JG_STEADY_BINS + STEADY_MARGIN; i++) level[i] = level[LEVEL_STOP - 1];
    for (ptrdiff_t i = -16; i < JG_STEADY_BINS + 16; i += JG_LANES) v_store(over_3 + i, mean_of_three(level + i, 1));
    for (ptrdiff_t i = -8; i < JG_STEADY_BINS + 8; i += JG_LANES) v_store(over_9 + i, mean_of_three(over_3 + i, 3));
    for (size_t i = FINE_FIRST; i < FINE_STOP; i += JG_LANES) {
        vec over_27 = mean_of_three(over_9 + i, 9);
        v_store(steady->tones + i, v_sub(v_load(over_3 + i), v_load(over_9 + i)));
        v_store(steady->resonances + i, v_sub(v_load(over_9 + i), over_27));
        v_store(steady->colour + i, over_27);
    }
}

/* Writes each fine band's mean square and its highest peak, and returns the highest of all. */
static float measure_peaks(const float *spectrum, float *power, float *peak) {
    float highest = 0;
    for (size_t band = 0; band < JG_FINE_BANDS; band++) {
        vec squares = v_zero(), most = v_zero();
        for (size_t i = fine_edge[band]; i < fine_edge[band + 1]; i += JG_LANES) {
            vec x = v_load(spectrum + i);
            squares = v_fma(x, x, squares);
            most = v_max(most, x);
        }
        float own = v_largest(most);
        power[band] = v_total(squares) / (float)(fine_edge[band + 1] - fine_edge[band]) + 1e-3f;
        peak[band] = own + 0.1f;
        highest = own > highest ? own : highest;
    }
    return highest;
}

static void describe_steady(const jg_steady_spectrum *steady, float *out) {
    measure_peaks(steady->resonances, out + JG_RESONANCE_POWER_AT, out + JG_RESONANCE_PEAK_AT);
    float highest = measure_peaks(steady->tones, out + JG_TONE_POWER_AT, out + JG_TONE_PEAK_AT);
    size_t bin = FINE_FIRST;
    while (bin + 1 < FINE_STOP && steady->tones[bin] < highest) bin++;
    out[JG_TONE_BIN_AT] = (float)bin;
}

static float correlation(const float *a, const float *b, size_t first, size_t stop) {
    vec ab = v_zero(), aa = v_zero(), bb = v_zero();
    for (size_t i = first; i < stop; i += JG_LANES) {
        ab = v_fma(v_load(a + i), v_load(b + i), ab);
        aa = v_fma(v_load(a + i), v_load(a + i), aa);
        bb = v_fma(v_load(b + i), v_load(b + i), bb);
    }
    return v_total(ab) / sqrtf(v_total(aa) * v_total(bb) + 1e-3f);
}

/* With no window before, each of these features is 0. */
static void compare_steady(const jg_steady_spectrum *now, const jg_steady_spectrum *before, float *out) {
    out[JG_LEVEL_STEP_AT] = 1;
    out[JG_COLOUR_STEP_AT] = 1;
    if (!before->known) return;
    vec squares = v_zero();
    for (size_t i = FINE_FIRST; i < FINE_STOP; i += JG_LANES)
        squares = v_add(squares, v_square(v_sub(v_load(now->colour + i), v_load(before->colour + i))));
    out[JG_FOLLOWS_AT] = 1;
    out[JG_LEVEL_STEP_AT] = 4 * fabsf(now->log_power - before->log_power) + 0.2f;
    out[JG_COLOUR_STEP_AT] = 4 * sqrtf(v_total(squares) / (FINE_STOP - FINE_FIRST)) + 0.2f;
    for (size_t half = 0; half < 2; half++) {
        size_t first = fine_edge[2 * half], stop = fine_edge[2 * half + 2];
        out[JG_TONES_KEPT_AT + half] = correlation(now->tones, before->tones, first, stop);
        out[JG_RESONANCES_KEPT_AT + half] = correlation(now->resonances, before->resonances, first, stop);
    }
}

/* A bubble or a drop is a brief peak that is wider than those of plain noise. */
static void describe_flicker(const jg_physics_sums *sums, float *out) {
    float product[JG_FLICKER_LAGS * JG_FINE_BANDS];
    totals_of((const jg_lanes *)sums->flicker, JG_FLICKER_LAGS * JG_FINE_BANDS, product);
    for (size_t band = 0; band < JG_FINE_BANDS; band++) {
        float power = product[band] + 0.1f;
        out[JG_FLICKER_AT + band] = power;
        out[JG_FINE_SKEW_AT + band] = v_total(v_load(sums->cube[band])) / (power * sqrtf(power));
        for (size_t lag = 1; lag < JG_FLICKER_LAGS; lag++)
            out[JG_FLICKER_WIDTH_AT + (lag - 1) * JG_FINE_BANDS + band] = product[lag * JG_FINE_BANDS + band] / power;
    }
}

static void describe_crackle_and_pitch(const jg_physics_sums *sums, float *out) {
    for (size_t band = 0; band < JG_CRACKLE_BANDS; band++) {
        float energy = v_total(v_load(sums->energy[band])) + 1e-20f;
        out[JG_CRACKLE_AT + band] = v_total(v_load(sums->kurtosis[band])) + 0.1f;
        out[JG_CRACKLE_AT + JG_CRACKLE_BANDS + band] = v_total(v_load(sums->loud_kurtosis[band])) / energy + 0.1f;
    }
    for (size_t range = 0; range < JG_PITCH_RANGES; range++) {
        out[JG_PITCH_RANGES_AT + range] = v_total(v_load(sums->pitch_loud[range]));
        out[JG_PITCH_RANGES_AT + JG_PITCH_RANGES + range] = v_largest(v_load(sums->pitch_most[range]));
    }
}

/* Adds the products of each mel band's change from frame to frame with its own, and with 1, 2 and 6 bands on.
 * `level` holds each band's last frame, and then has room for those in hand. */
static void add_movement(const jg_sound_frames *f, vec weight, float mean_power, float level[JG_MELS][1 + JG_LANES],
                         jg_lanes sums[4][JG_MOVING_GROUPS]) {
    JG_ALIGNED jg_lanes change[JG_MELS];
    vec loudness = v_log2(v_fma(v_load(f->power), v_set(1 / mean_power), v_set(1e-4f)));
    for (size_t mel = 0; mel < JG_MELS; mel++) {
        level[mel][0] = level[mel][JG_LANES];
        v_store(level[mel] + 1, v_fma(v_load(f->mel_db[mel]), v_set(1 / 3.01029996f), loudness));
    }
    for (size_t mel = 0; mel < JG_MELS; mel++) v_store(change[mel], v_sub(v_load(level[mel] + 1), v_load(level[mel])));
    for (size_t group = 0; group < JG_MOVING_GROUPS; group++) {
        size_t next_group = (group + 1) % JG_MOVING_GROUPS;
        vec product[4] = {v_zero(), v_zero(), v_zero(), v_zero()};
        for (size_t i = 0; i < GROUP_MELS; i++) {
            size_t mel = group * GROUP_MELS + i;
            vec x = v_load(change[mel]);
            for (size_t lag = 0; lag < 3; lag++) product[lag] = v_fma(x, v_load(change[mel + lag]), product[lag]);
            product[3] = v_fma(x, v_load(change[next_group * GROUP_MELS + i]), product[3]);
        }
        for (size_t j = 0; j < 4; j++) add_weighted(sums[j][group], product[j], v_scale(weight, 1.0f / GROUP_MELS));
    }
}

/* An impact moves all bands together; bubbles and voices move each on its own. */
static void describe_movement(const jg_sound_frames *batch, const jg_frame_weights *weights, size_t batches,
                              float mean_power, float *out) {
    JG_ALIGNED jg_lanes sums[4][JG_MOVING_GROUPS] = {{{0}}};
    float level[JG_MELS][1 + JG_LANES] = {{0}};
    for (size_t i = 0; i < batches; i++)
        add_movement(&batch[i], v_load(weights[i].after_another), mean_power, level, sums);
    float product[4 * JG_MOVING_GROUPS];
    totals_of((const jg_lanes *)sums, 4 * JG_MOVING_GROUPS, product);
    for (size_t group = 0; group < JG_MOVING_GROUPS; group++) {
        float power = product[group] + 0.01f;
        float next_power = product[(group + 1) % JG_MOVING_GROUPS] + 0.01f;
        out[JG_MOVEMENT_AT + group] = power;
        for (size_t j = 1; j < 4; j++) {
            float scale = j < 3 ? power : sqrtf(power * next_power);
            out[JG_TOGETHER_AT + (j - 1) * JG_MOVING_GROUPS + group] = product[j * JG_MOVING_GROUPS + group] / scale;
        }
    }
}

static void take_logarithms(float *out) {
    JG_ALIGNED float value[(JG_PHYSICS_LOGARITHMS / JG_LANES + 1) * JG_LANES];
    for (size_t i = 0; i < JG_PHYSICS_LOGARITHMS; i += JG_LANES) v_store(value + i, v_log2(v_load(out + i)));
    memcpy(out, value, JG_PHYSICS_LOGARITHMS * sizeof *out);
}

static void sound_physics(const jg_physics_sums *sums, const jg_sound_frames *batch, const jg_frame_weights *weights,
                          size_t batches, const jg_steady_spectrum *before, jg_steady_spectrum *now, float *out) {
    vec power = v_zero();
    for (size_t i = 0; i < batches; i++) power = v_fma(v_load(batch[i].power), v_load(weights[i].even), power);
    float mean_power = v_total(power);
    memset(out, 0, JG_PHYSICS_FEATURES * sizeof *out);
    part_spectrum(sums, now);
    now->log_power = log2f(mean_power);
    now->known = 1;
    describe_steady(now, out);
    compare_steady(now, before, out);
    describe_flicker(sums, out);
    describe_crackle_and_pitch(sums, out);
    describe_movement(batch, weights, batches, mean_power, out);
    take_logarithms(out);
}
