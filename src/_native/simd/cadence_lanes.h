/* cadence_lanes.h: the method of motion/cadence.h, with resonators or consecutive samples in the lanes.
 * Each step runs through all of a frame's blocks before the next begins, so that the blocks' work overlaps. */
#pragma once
#include <string.h>

#include "motion/tables.h"

#define LARGEST_STEP_G 16.0f
#define FADING 0.6f         /* of the powers, a block */
#define LASTING_FADING 0.2f /* of the lasting energy, a block */
#define LASTING_SHARE 0.8f  /* of the energy, which the lasting energy rises to at once */
#define STILL_G 0.012f
#define STRIDE_WEIGHT 0.4f /* what each of the family counts, beside the step's own rate */
#define BETWEEN_WEIGHT 0.5f
#define OVERTONE_WEIGHT 0.5f
#define MOST_OVERTONES 0.7f
enum { FIFTH = 4, SLOW = 8 /* the bands up to 67 steps a minute */ };
enum { NEW_SAMPLES = JG_STEP_BLOCKS * JG_STEP_BLOCK, SIZES = JG_SCORED + JG_OCTAVE + 1 };

/* Each channel's history, and then the frame, and room for the last vector that is read. */
typedef struct {
    JG_ALIGNED float channel[3][JG_STEP_HISTORY + NEW_SAMPLES + JG_LANES];
} recent_signal;

JG_INLINE const float *history_after(const recent_signal *recent, size_t channel, size_t block) {
    return recent->channel[channel] + (block + 1) * JG_STEP_BLOCK;
}

JG_INLINE float clipped(float g) {
    g = g < LARGEST_STEP_G ? g : LARGEST_STEP_G;
    return g > -LARGEST_STEP_G ? g : -LARGEST_STEP_G;
}

static void read_step_channel(const jg_stretch *stretch, int has_gravity, size_t channel, float *restrict out) {
    const float *x = stretch->axis[0], *y = stretch->axis[1], *z = stretch->axis[2];
    size_t n = stretch->count;
    if (has_gravity)
        for (size_t i = 0; i < n; i++) out[i] = clipped(sqrtf(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]));
    else
        for (size_t i = 0; i < n; i++) out[i] = clipped(stretch->axis[channel][i]);
    for (size_t i = n; i < JG_MOTION_FRAME; i++) out[i] = out[n - 1];
}

static void halve_rate(const float *restrict in, float *restrict out) {
    for (size_t i = 0; i < NEW_SAMPLES; i++) out[i] = 0.25f * (in[2 * i] + in[2 * i + 2]) + 0.5f * in[2 * i + 1];
}

/* The RMS in g from which each effort begins. Over three axes, a swinging limb adds to it. */
static const float length_g[JG_EFFORTS] = {0, 0.075f, 0.2f, 0.33f, 0.495f};
static const float axes_g[JG_EFFORTS] = {0, 0.12f, 0.2f, 0.6f, 0.9f};

static jg_effort effort_of(const jg_cadence *cadence) {
    const float *from = cadence->channels == 1 ? length_g : axes_g;
    if (cadence->energy > from[JG_VIOLENT] * from[JG_VIOLENT]) return JG_VIOLENT;
    if (cadence->energy > from[JG_VIGOROUS] * from[JG_VIGOROUS]) return JG_VIGOROUS;
    if (cadence->lasting_energy > from[JG_GENTLE] * from[JG_GENTLE]) return JG_GENTLE;
    return cadence->lasting_energy > from[JG_MILD] * from[JG_MILD] ? JG_MILD : JG_FAINT;
}

/* From the variance of each block with the one before it. Writes each block's energy, whether it moves, and its effort.
 */
static void follow_energy(jg_cadence *cadence, const recent_signal *recent, size_t blocks, jg_rhythm *rhythm,
                          jg_effort *effort) {
    float variance[JG_STEP_BLOCKS];
    for (size_t first = 0; first < JG_STEP_BLOCKS; first += JG_LANES) {
        vec sum = v_zero();
        for (size_t c = 0; c < cadence->channels; c++) {
            const float *two_blocks = history_after(recent, c, first) + JG_STEP_HISTORY - 2 * JG_STEP_BLOCK;
            sum = v_add(sum, v_variances(two_blocks, 2 * JG_STEP_BLOCK, JG_STEP_BLOCK));
        }
        v_store(variance + first, sum);
    }
    for (size_t block = 0; block < blocks; block++) {
        cadence->energy += FADING * (variance[block] - cadence->energy);
        float faded = cadence->lasting_energy + LASTING_FADING * (cadence->energy - cadence->lasting_energy);
        cadence->lasting_energy = faded > LASTING_SHARE * cadence->energy ? faded : LASTING_SHARE * cadence->energy;
        rhythm[block].energy = cadence->energy;
        rhythm[block].moves = cadence->energy >= STILL_G * STILL_G;
        effort[block] = effort_of(cadence);
    }
}

/* `input` is a block's effect on each pole. */
JG_INLINE void ring(jg_cadence_channel *restrict channel, float (*restrict input)[2][JG_RESONATORS],
                    float *restrict power) {
    const jg_resonators *bank = &jg_step_resonators;
    for (size_t at = 0; at < JG_RESONATORS; at += JG_LANES) {
        vec turn_re = v_load(bank->turn_re + at), turn_im = v_load(bank->turn_im + at);
        vec re[2] = {v_load(channel->re[0] + at), v_load(channel->re[1] + at)};
        vec im[2] = {v_load(channel->im[0] + at), v_load(channel->im[1] + at)};
        re[1] = v_fma(re[0], v_set(bank->carry), re[1]);
        im[1] = v_fma(im[0], v_set(bank->carry), im[1]);
        for (size_t pole = 0; pole < 2; pole++) {
            vec next_re = v_fnma(turn_im, im[pole], v_fma(turn_re, re[pole], v_load(input[pole][0] + at)));
            im[pole] = v_fma(turn_im, re[pole], v_fma(turn_re, im[pole], v_load(input[pole][1] + at)));
            re[pole] = next_re;
            v_store(channel->re[pole] + at, re[pole]);
            v_store(channel->im[pole] + at, im[pole]);
        }
        add_weighted(power + at, v_norm2(re[1], im[1]), v_set(FADING));
    }
}

/* Adds what each block that moves gives to the resonators' power. They hear the change from sample to sample. */
static void resonate(jg_cadence_channel *channel, const float *samples, size_t blocks, const jg_rhythm *rhythm,
                     float power[JG_STEP_BLOCKS][SIZES]) {
    static const float no_bias[4 * JG_RESONATORS];
    const jg_layer layer = {JG_STEP_BLOCK, 4 * JG_RESONATORS, (const float *)jg_step_resonators.input, no_bias, false};
    JG_ALIGNED float change[NEW_SAMPLES], input[JG_DENSE_ROWS][2][2][JG_RESONATORS];
    for (size_t i = 0; i < NEW_SAMPLES; i += JG_LANES)
        v_store(change + i, v_sub(v_load(samples + i), v_load(samples + i - 1)));
    size_t worked_out = 0; /* the blocks up to this one */
    for (size_t block = 0; block < blocks; block++) {
        if (!rhythm[block].moves) continue;
        size_t row = block % JG_DENSE_ROWS;
        if (block >= worked_out) {
            dense_rows(&layer, change + (block - row) * JG_STEP_BLOCK, JG_STEP_BLOCK, (float *)input);
            worked_out = block - row + JG_DENSE_ROWS;
        }
        ring(channel, input[row], power[block]);
    }
}

/* A slow step is a jolt and a lull, so it has overtones. They count for less than the rate itself, or any gentle
 * walk would pass for the overtone of a slow one. */
JG_INLINE vec slow_family(const float *size) {
    vec overtones = v_scale(v_add(v_load(size + JG_OCTAVE), v_load(size + JG_OCTAVE + FIFTH)), OVERTONE_WEIGHT);
    return v_add(v_load(size), v_min(overtones, v_scale(v_load(size), MOST_OVERTONES)));
}

JG_INLINE vec family(const float *size) {
    vec sum = v_fma(v_load(size - JG_OCTAVE), v_set(STRIDE_WEIGHT), v_load(size));
    sum = v_fma(v_load(size + FIFTH), v_set(BETWEEN_WEIGHT), sum);
    return v_fma(v_load(size + JG_OCTAVE), v_set(OVERTONE_WEIGHT), sum);
}

JG_INLINE int likeliest_band(const float *size, jg_effort effort, int last) {
    const float *loyalty = jg_cadences.loyalty + JG_SCORED - last;
    JG_ALIGNED float score[JG_SCORED];
    vec highest = v_zero();
    for (size_t band = 0; band < JG_SCORED; band += JG_LANES) {
        vec own = band < SLOW ? slow_family(size + band) : family(size + band);
        own = v_mul(v_mul(own, v_load(jg_cadences.prior[effort] + band)), v_load(loyalty + band));
        v_store(score + band, own);
        highest = v_max(highest, own);
    }
    float best = v_largest(highest);
    if (!(score[last] < best)) return last;
    int band = 0;
    while (band + 1 < JG_CADENCES && score[band] < best) band++;
    return band;
}

/* The wavelet is even, so each tap serves a pair of samples. It writes whole vectors. */
JG_INLINE void filter_block(const float *history, const float *tap, float out[JG_HEIGHTS]) {
    for (size_t at = 0; at < JG_STEP_BLOCK + 2; at += JG_WIDE) {
        const float *middle = history + JG_STEP_HISTORY - JG_STEP_DELAY - JG_STEP_BLOCK - 1 + at;
        wide sum[2] = {w_mul(w_load(middle), w_set(tap[0])), w_set(0)};
        JG_UNROLLED
        for (ptrdiff_t away = 1; away <= JG_WAVELET_REACH; away++)
            sum[away % 2] = w_fma(w_set(tap[away]), w_add(w_load(middle - away), w_load(middle + away)), sum[away % 2]);
        w_store(out + at, w_add(sum[0], sum[1]));
    }
}

/* One round of power iteration a block follows the main axis without ever flipping it. */
static void filter_along_movement(jg_cadence *cadence, const recent_signal *recent, size_t block, float *out) {
    float filtered[3][JG_HEIGHTS];
    float next[3];
    float length = 0;
    for (size_t i = 0; i < 3; i++)
        filter_block(history_after(recent, i, block), jg_cadences.wavelet[cadence->band], filtered[i]);
    for (size_t i = 0; i < 3; i++) {
        next[i] = 1e-6f;
        for (size_t j = 0; j < 3; j++) {
            float product = 0;
            for (size_t k = 1; k <= JG_STEP_BLOCK; k++) product += filtered[i][k] * filtered[j][k];
            cadence->covariance[i][j] += (product - cadence->covariance[i][j]) / 8;
            next[i] += cadence->covariance[i][j] * cadence->axis[j];
        }
        length += next[i] * next[i];
    }
    for (size_t i = 0; i < 3; i++) cadence->axis[i] = next[i] / sqrtf(length + 1e-20f);
    const float *axis = cadence->axis;
    for (size_t k = 0; k < JG_STEP_BLOCK + 2; k++)
        out[k] = filtered[0][k] * axis[0] + filtered[1][k] * axis[1] + filtered[2][k] * axis[2];
}

static void follow_cadence(jg_cadence *cadence, jg_step_signal signal, size_t blocks, jg_rhythm *rhythm) {
    recent_signal recent;
    for (size_t c = 0; c < cadence->channels; c++) {
        float *history = cadence->channel[c].history;
        memcpy(recent.channel[c], history, JG_STEP_HISTORY * sizeof *history);
        memcpy(recent.channel[c] + JG_STEP_HISTORY, signal[c], sizeof signal[c]);
        memcpy(history, history_after(&recent, c, blocks - 1), JG_STEP_HISTORY * sizeof *history);
    }
    jg_effort effort[JG_STEP_BLOCKS];
    follow_energy(cadence, &recent, blocks, rhythm, effort);

    JG_ALIGNED float size[JG_STEP_BLOCKS][SIZES]; /* first the power that each block adds, and then the amplitude */
    for (size_t i = 0; i < JG_STEP_BLOCKS * SIZES; i += JG_LANES) v_store((float *)size + i, v_zero());
    for (size_t c = 0; c < cadence->channels; c++)
        resonate(&cadence->channel[c], recent.channel[c] + JG_STEP_HISTORY, blocks, rhythm, size);
    for (size_t at = 0; at < JG_RESONATORS; at += JG_LANES) {
        vec power = v_load(cadence->power + at);
        for (size_t block = 0; block < blocks; block++) {
            power = v_fma(power, v_set(1 - FADING), v_load(size[block] + at));
            v_store(size[block] + at, v_sqrt(power));
        }
        v_store(cadence->power + at, power);
    }

    for (size_t block = 0; block < blocks; block++) {
        if (!rhythm[block].moves) continue;
        cadence->band = likeliest_band(size[block], effort[block], cadence->band);
        rhythm[block].amplitude = size[block][cadence->band];
        rhythm[block].hz = jg_cadences.hz[cadence->band];
        if (cadence->channels == 1)
            filter_block(history_after(&recent, 0, block), jg_cadences.wavelet[cadence->band], rhythm[block].height);
        else filter_along_movement(cadence, &recent, block, rhythm[block].height);
    }
}
