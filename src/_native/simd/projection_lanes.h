/* projection_lanes.h: splits acceleration into vertical and horizontal parts (Lu et al. 2010, section 3.1.2).
 * The lanes hold consecutive samples, so a frame costs the same alone or in a batch. */
#pragma once
#include "motion/frames.h"

static void to_g(const float *in, size_t n, float gain, float offset, float limit, float *out) {
    size_t i = 0;
    for (; i + JG_LANES <= n; i += JG_LANES)
        v_store(out + i, v_max(v_min(v_offset(v_scale(v_load(in + i), gain), offset), v_set(limit)), v_set(-limit)));
    for (; i < n; i++) out[i] = fmaxf(fminf(in[i] * gain + offset, limit), -limit);
}

/* A plain loop, which the compiler vectorises. */
static void split_axes(const float *restrict xyz, float (*restrict out)[JG_MOTION_FRAME]) {
    for (size_t i = 0; i < JG_MOTION_FRAME; i++)
        for (size_t axis = 0; axis < 3; axis++) out[axis][i] = xyz[3 * i + axis];
}

JG_INLINE void spread_three(const float in[3], vec out[3]) {
    for (size_t axis = 0; axis < 3; axis++) out[axis] = v_set(in[axis]);
}

JG_INLINE void load_samples(const jg_motion_frames *f, size_t frame, size_t i, vec out[3]) {
    for (size_t axis = 0; axis < 3; axis++) out[axis] = v_load(f->samples[frame][axis] + i);
}

JG_INLINE void load_centred(const jg_motion_frames *f, size_t frame, size_t i, const vec mean[3], vec out[3]) {
    load_samples(f, frame, i, out);
    for (size_t axis = 0; axis < 3; axis++) out[axis] = v_sub(out[axis], mean[axis]);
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
static void direction_of_movement(const jg_motion_frames *f, size_t frame, vec up[3]) {
    vec covariance[3][3], mean[3], a[3], skew = v_zero();
    spread_three(f->orientation[frame].mean, mean);
    for (int j = 0; j < 9; j++) covariance[j / 3][j % 3] = v_zero();
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_LANES) {
        load_centred(f, frame, i, mean, a);
        for (int j = 0; j < 9; j++) covariance[j / 3][j % 3] = v_fma(a[j / 3], a[j % 3], covariance[j / 3][j % 3]);
    }
    for (int j = 0; j < 9; j++) covariance[j / 3][j % 3] = v_set(v_total(covariance[j / 3][j % 3]));
    main_axis(covariance, up);
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_LANES) {
        load_centred(f, frame, i, mean, a);
        vec along = v_dot3(a, up);
        skew = v_fma(v_square(along), along, skew);
    }
    for (int axis = 0; axis < 3; axis++) up[axis] = v_xor(up[axis], v_sign_bit(v_set(v_total(skew))));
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
    vec first[3], a[3], sum[JG_WIDEST_VECTOR];
    for (size_t axis = 0; axis < 3; axis++) first[axis] = v_set(f->samples[frame][axis][0]);
    for (size_t j = 0; j < JG_COUNT(sum); j++) sum[j] = v_zero();
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_LANES) {
        load_samples(f, frame, i, a);
        /* Summing about the first sample keeps the tiny movements of a resting phone. */
        for (size_t axis = 0; axis < 3; axis++) sum[axis] = v_add(sum[axis], v_sub(a[axis], first[axis]));
        vec squared = v_dot3(a, a);
        sum[3] = v_add(sum[3], v_one_where(v_less(v_set(JG_HEAVY_G * JG_HEAVY_G), squared)));
        v_store(squared_g + i, squared);
    }
    float total[JG_COUNT(sum)];
    store_totals(total, sum, JG_COUNT(sum));
    jg_orientation *out = &f->orientation[frame];
    for (size_t axis = 0; axis < 3; axis++)
        out->mean[axis] = f->samples[frame][axis][0] + total[axis] / JG_MOTION_FRAME;
    out->heavy = total[3];
    out->falls = has_fall(squared_g);
}

static void orient(jg_motion_frames *f, int has_gravity) {
    for (size_t frame = 0; frame < f->count; frame++) weigh_frame(f, frame);
    for (size_t frame = 0; frame < f->count; frame++) {
        vec up[3];
        spread_three(f->orientation[frame].mean, up);
        if (has_gravity) make_unit(up);
        else direction_of_movement(f, frame, up);
        store_three(f->orientation[frame].up, up);
    }
}

static void project(const jg_motion_frames *restrict f, size_t frame, float *restrict out) {
    vec up[3], a[3];
    spread_three(f->orientation[frame].up, up);
    for (size_t i = 0; i < JG_MOTION_FRAME; i += JG_LANES) {
        load_samples(f, frame, i, a);
        vec vertical = v_dot3(a, up);
        for (int axis = 0; axis < 3; axis++) a[axis] = v_fnma(vertical, up[axis], a[axis]);
        v_store(out + i, vertical);
        v_store(out + JG_MOTION_FRAME + i, v_sqrt(v_dot3(a, a)));
    }
}
