/* projection_lanes.h: splits acceleration into vertical and horizontal parts (Lu et al. 2010, section 3.1.2).
 * The lanes hold consecutive samples, so a frame costs the same alone or in a batch. */
#pragma once
#include "motion/frames.h"

/* These two are plain loops, which the compiler vectorises. */
static void to_g(const float *restrict in, size_t n, float gain, float offset, float limit, float *restrict out) {
    for (size_t i = 0; i < n; i++) {
        float g = in[i] * gain + offset;
        g = g < limit ? g : limit;
        out[i] = g > -limit ? g : -limit;
    }
}

static void split_axes(const float *restrict xyz, float (*restrict out)[JG_MOTION_FRAME]) {
    /* A long input's next batch then arrives from memory while this one is worked on. */
    for (size_t at = 0; at < sizeof(jg_frame_samples); at += 64)
        fetch_ahead(xyz, JG_LANES * sizeof(jg_frame_samples) + at);
    for (size_t i = 0; i < JG_MOTION_FRAME; i++)
        for (size_t axis = 0; axis < 3; axis++) out[axis][i] = xyz[3 * i + axis];
}

JG_INLINE void spread_three(const float in[3], wide out[3]) {
    for (size_t axis = 0; axis < 3; axis++) out[axis] = w_set(in[axis]);
}

JG_INLINE void load_samples(const jg_motion_frames *f, size_t frame, size_t i, wide out[3]) {
    for (size_t axis = 0; axis < 3; axis++) out[axis] = w_load(f->samples[frame][axis] + i);
}

JG_INLINE void load_centred(const jg_motion_frames *f, size_t frame, size_t i, const wide mean[3], wide out[3]) {
    load_samples(f, frame, i, out);
    for (size_t axis = 0; axis < 3; axis++) out[axis] = w_sub(out[axis], mean[axis]);
}

/* Of three vectors whose lanes are all alike. */
JG_INLINE void store_three(float out[3], const vec in[3]) {
    for (size_t axis = 0; axis < 3; axis++) {
        jg_lanes lanes;
        v_store(lanes, in[axis]);
        out[axis] = lanes[0];
    }
}

/* Raises a covariance matrix to a high power, which leaves its main axis in every column. */
static void main_axis(vec m[3][3], vec axis[3]) {
    for (int round = 0; round < 6; round++) {
        vec scale = v_div(v_set(1), v_offset(v_add(m[0][0], v_add(m[1][1], m[2][2])), 1e-20f)), unit[3][3];
        for (int i = 0; i < 9; i++) unit[i / 3][i % 3] = v_mul(m[i / 3][i % 3], scale);
        for (int i = 0; i < 9; i++) m[i / 3][i % 3] = v_dot3(unit[i / 3], unit[i % 3]);
    }
    vec second = v_less(m[0][0], m[1][1]), third = v_less(v_max(m[0][0], m[1][1]), m[2][2]);
    for (int i = 0; i < 3; i++) axis[i] = v_select(third, m[2][i], v_select(second, m[1][i], m[0][i]));
    make_unit(axis);
}

/* Without gravity, the direction of most movement stands in for it, pointed the way of the sharper peaks. */
static void follow_movement(jg_motion_frames *f, size_t frame) {
    float *direction = f->orientation[frame].up;
    wide products[9], mean[3], up[3], a[3], skew = w_set(0);
    spread_three(f->orientation[frame].mean, mean);
    for (int j = 0; j < 9; j++) products[j] = w_set(0);
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_WIDE) {
        load_centred(f, frame, i, mean, a);
        for (int j = 0; j < 9; j++) products[j] = w_fma(a[j / 3], a[j % 3], products[j]);
    }
    vec covariance[3][3], axis[3];
    for (int j = 0; j < 9; j++) covariance[j / 3][j % 3] = v_set(v_total(w_fold(products[j])));
    main_axis(covariance, axis);
    store_three(direction, axis);
    spread_three(direction, up);
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_WIDE) {
        load_centred(f, frame, i, mean, a);
        wide along = w_dot3(a, up);
        skew = w_fma(w_mul(along, along), along, skew);
    }
    float sign = copysignf(1, v_total(w_fold(skew)));
    for (int j = 0; j < 3; j++) direction[j] *= sign;
}

static void follow_gravity(jg_orientation *orientation) {
    vec up[3] = {v_set(orientation->mean[0]), v_set(orientation->mean[1]), v_set(orientation->mean[2])};
    make_unit(up);
    store_three(orientation->up, up);
}

/* A fall is sought from its end, so one ordinary sample rules out all the places that would cover it. */
JG_INLINE bool has_fall(const float squared_g[JG_MOTION_FRAME]) {
    const size_t shortest = (size_t)(JG_FREE_FALL_S * JG_MOTION_RATE) + 1;
    for (size_t first = 0; first + shortest <= JG_MOTION_FRAME;) {
        size_t light_from = first + shortest;
        while (light_from > first && squared_g[light_from - 1] < JG_FREE_FALL_G * JG_FREE_FALL_G) light_from--;
        if (light_from == first) return true;
        first = light_from;
    }
    return false;
}

/* Finds all of the orientation but `up`. */
JG_INLINE void weigh_frame(jg_motion_frames *f, size_t frame) {
    JG_ALIGNED float squared_g[JG_MOTION_FRAME];
    wide first[3], a[3], sum[4] = {w_set(0), w_set(0), w_set(0), w_set(0)}; /* of each axis, and of heavy samples */
    for (size_t axis = 0; axis < 3; axis++) first[axis] = w_set(f->samples[frame][axis][0]);
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_WIDE) {
        load_samples(f, frame, i, a);
        /* Summing about the first sample keeps the tiny movements of a resting phone. */
        for (size_t axis = 0; axis < 3; axis++) sum[axis] = w_add(sum[axis], w_sub(a[axis], first[axis]));
        wide squared = w_dot3(a, a);
        sum[3] = w_count_less(sum[3], w_set(JG_HEAVY_G * JG_HEAVY_G), squared);
        w_store(squared_g + i, squared);
    }
    vec folded[JG_WIDEST_VECTOR];
    float total[JG_WIDEST_VECTOR];
    for (size_t j = 0; j < JG_WIDEST_VECTOR; j++) folded[j] = w_fold(sum[j % 4]);
    for (size_t j = 0; j < 4; j += JG_LANES) v_store(total + j, v_totals(folded + j));
    jg_orientation *out = &f->orientation[frame];
    for (size_t axis = 0; axis < 3; axis++)
        out->mean[axis] = f->samples[frame][axis][0] + total[axis] / JG_MOTION_FRAME;
    out->heavy = total[3];
    out->falls = has_fall(squared_g);
}

static void orient(jg_motion_frames *f, int has_gravity) {
    for (size_t frame = 0; frame < f->count; frame++) weigh_frame(f, frame);
    for (size_t frame = 0; frame < f->count; frame++)
        if (has_gravity) follow_gravity(&f->orientation[frame]);
        else follow_movement(f, frame);
}

static void project(const jg_motion_frames *restrict f, size_t frame, float *restrict out) {
    wide up[3], a[3];
    spread_three(f->orientation[frame].up, up);
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_WIDE) {
        load_samples(f, frame, i, a);
        wide vertical = w_dot3(a, up);
        for (int axis = 0; axis < 3; axis++) a[axis] = w_fnma(vertical, up[axis], a[axis]);
        w_store(out + i, vertical);
        w_store(out + JG_MOTION_FRAME + i, w_sqrt(w_dot3(a, a)));
    }
}
