/* motion_waveform_lanes.h: the extended features that need no spectrum. Sums are taken with a frame's consecutive
 * samples in the lanes, and finished with one frame in each lane. */
#pragma once
#include "motion/frames.h"

#define QUIET 1e-8f /* g squared, below any phone's noise; keeps logarithms and ratios finite */
enum { BLOCKS = 8, BLOCK = JG_MOTION_FRAME / BLOCKS, WAVEFORM_FEATURES = 15 };
enum { EXTREMES = JG_WIDE < 2 ? 2 : JG_WIDE }; /* room for a vector, in a row whose length is a multiple of 4 */

/* A frame's movement about its mean: vertical, then along two horizontal axes. Each starts at index JG_WIDE, and the
 * place before that repeats the first vertical sample. */
typedef float movement[3][JG_WIDE + JG_MOTION_FRAME];

/* A frame's sums over its samples, where v is vertical, h the horizontal vector and jerk the change of v. */
enum {
    V2,
    V3,
    V4,
    JERK2,
    JERK3,
    H2,
    H4,
    V_H2,
    H_V2,                                  /* two of them */
    H_H2 = H_V2 + 2,                       /* the same */
    BLOCK_VARIANCE = 2 * JG_WIDEST_VECTOR, /* of each block: vertical, then horizontal */
    HIGH = BLOCK_VARIANCE + 2 * BLOCKS,    /* of v, in each lane */
    LOW = HIGH + EXTREMES,
    WAVEFORM_SUMS = LOW + EXTREMES
};

JG_INLINE vec log_energy(vec energy) { return v_log2(v_offset(energy, QUIET)); }
JG_INLINE vec to_three_halves(vec a) { return v_mul(a, v_sqrt(a)); }

JG_INLINE void turn_upright(const jg_motion_frames *restrict f, size_t frame,
                            float (*restrict out)[JG_WIDE + JG_MOTION_FRAME]) {
    const float *up = f->orientation[frame].up;
    float sign = copysignf(1, up[2]);
    float k = -1 / (sign + up[2]);
    float xy = up[0] * up[1] * k;
    wide basis[3][3], mean[3], a[3];
    spread_three(up, basis[0]);
    spread_three((float[]){1 + sign * up[0] * up[0] * k, sign * xy, -sign * up[0]}, basis[1]);
    spread_three((float[]){xy, sign + up[1] * up[1] * k, -up[1]}, basis[2]);
    spread_three(f->orientation[frame].mean, mean);
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_WIDE) {
        load_centred(f, frame, i, mean, a);
        for (size_t axis = 0; axis < 3; axis++) w_store(out[axis] + JG_WIDE + i, w_dot3(a, basis[axis]));
    }
    out[0][JG_WIDE - 1] = out[0][JG_WIDE];
}

JG_INLINE void sum_moments(movement m, float *out) {
    wide sum[BLOCK_VARIANCE], high = w_set(0), low = w_set(0);
    for (size_t j = 0; j < JG_COUNT(sum); j++) sum[j] = w_set(0);
    for (size_t i = JG_WIDE; i < JG_WIDE + JG_MOTION_FRAME; i += JG_WIDE) {
        wide v = w_load(m[0] + i), vv = w_mul(v, v);
        wide h[2] = {w_load(m[1] + i), w_load(m[2] + i)}, hh = w_fma(h[0], h[0], w_mul(h[1], h[1]));
        sum[V2] = w_add(sum[V2], vv);
        sum[H2] = w_add(sum[H2], hh);
        sum[V3] = w_fma(vv, v, sum[V3]);
        sum[V4] = w_fma(vv, vv, sum[V4]);
        sum[H4] = w_fma(hh, hh, sum[H4]);
        sum[V_H2] = w_fma(v, hh, sum[V_H2]);
        for (size_t j = 0; j < 2; j++) {
            sum[H_V2 + j] = w_fma(h[j], vv, sum[H_V2 + j]);
            sum[H_H2 + j] = w_fma(h[j], hh, sum[H_H2 + j]);
        }
    }
    for (size_t i = JG_WIDE; i < JG_WIDE + JG_MOTION_FRAME; i += JG_WIDE) {
        wide v = w_load(m[0] + i);
        wide jerk = w_sub(v, w_load_shifted(m[0] + i - JG_WIDE, JG_WIDE - 1)), jj = w_mul(jerk, jerk);
        sum[JERK2] = w_add(sum[JERK2], jj);
        sum[JERK3] = w_fma(jj, jerk, sum[JERK3]);
        high = w_max(high, v);
        low = w_min(low, v);
    }
    for (size_t j = 0; j < JG_COUNT(sum); j += JG_WIDE) w_store(out + j, w_totals(sum + j));
    w_store(out + HIGH, high);
    w_store(out + LOW, low);
}

JG_INLINE void sum_blocks(movement m, float *out) {
    for (size_t first = 0; first < BLOCKS; first += JG_LANES) {
        vec variance[3];
        for (size_t axis = 0; axis < 3; axis++)
            variance[axis] = v_variances(m[axis] + JG_WIDE + first * BLOCK, BLOCK, BLOCK);
        v_store(out + BLOCK_VARIANCE + first, variance[0]);
        v_store(out + BLOCK_VARIANCE + BLOCKS + first, v_add(variance[1], variance[2]));
    }
}

JG_INLINE vec least_of(jg_lanes *in, size_t first, size_t stop) {
    vec least = v_load(in[first]);
    for (size_t i = first + 1; i < stop; i++) least = v_min(least, v_load(in[i]));
    return least;
}

JG_INLINE vec most_of(jg_lanes *in, size_t first, size_t stop) {
    vec most = v_load(in[first]);
    for (size_t i = first + 1; i < stop; i++) most = v_max(most, v_load(in[i]));
    return most;
}

/* Footfalls are sharp and lopsided; pedalling and suspension are smooth. 11 features. */
JG_INLINE void describe_waveform(jg_lanes *sums, jg_lanes *out) {
    vec mean[H_H2 + 2];
    for (size_t j = 0; j < JG_COUNT(mean); j++) mean[j] = v_scale(v_load(sums[j]), 1.0f / JG_MOTION_FRAME);
    vec v2 = v_offset(mean[V2], QUIET);
    vec h2 = v_offset(mean[H2], QUIET);
    v_store(out[0], v_log2(v2));
    v_store(out[1], v_log2(h2));
    v_store(out[2], v_div(mean[V3], to_three_halves(v2)));
    v_store(out[3], v_div(mean[JERK3], to_three_halves(v_offset(mean[JERK2], QUIET))));
    v_store(out[4], v_log2(v_offset(v_div(mean[V4], v_square(v2)), 1)));
    v_store(out[5], v_log2(v_offset(v_div(mean[H4], v_square(h2)), 1)));
    v_store(out[6], v_div(most_of(sums, HIGH, HIGH + JG_WIDE), v_sqrt(v2)));
    v_store(out[7], v_div(least_of(sums, LOW, LOW + JG_WIDE), v_sqrt(v2)));
    v_store(out[8], v_div(mean[V_H2], v_mul(v_sqrt(v2), h2)));
    v_store(out[9], v_div(v_sqrt(v_norm2(mean[H_V2], mean[H_V2 + 1])), v_mul(v2, v_sqrt(h2))));
    v_store(out[10], v_div(v_sqrt(v_norm2(mean[H_H2], mean[H_H2 + 1])), to_three_halves(h2)));
}

/* A vehicle shakes all the time, and a seated person in bursts: the calmest and liveliest half second. 4 features. */
JG_INLINE void describe_steadiness(jg_lanes *sums, jg_lanes *out) {
    for (size_t side = 0; side < 2; side++) {
        jg_lanes *variance = sums + BLOCK_VARIANCE + side * BLOCKS;
        v_store(out[2 * side], log_energy(least_of(variance, 0, BLOCKS)));
        v_store(out[2 * side + 1], log_energy(most_of(variance, 0, BLOCKS)));
    }
}

/* Writes each frame's movement too. Kept apart, so that its stack is free again for the spectra. */
JG_APART void waveform_features(jg_motion_frames *f, movement *m) {
    JG_ALIGNED float sums[JG_LANES][WAVEFORM_SUMS];
    JG_ALIGNED jg_lanes lanes[WAVEFORM_SUMS], features[WAVEFORM_FEATURES];
    for (size_t frame = 0; frame < f->count; frame++) turn_upright(f, frame, m[frame]);
    for (size_t frame = 0; frame < f->count; frame++) {
        sum_moments(m[frame], sums[frame]);
        sum_blocks(m[frame], sums[frame]);
    }
    const float *row[JG_LANES];
    jg_point_lanes(row, (const float *)sums, WAVEFORM_SUMS, f->count);
    to_lanes(row, WAVEFORM_SUMS, lanes);
    describe_waveform(lanes, features);
    describe_steadiness(lanes, features + 11);
    hand_out(f, (const float *)features, WAVEFORM_FEATURES, JG_EXTENDED_AT);
}
