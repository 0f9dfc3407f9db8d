/* fft_lanes.h: the real FFT of one frame a lane. Pairs of samples are transformed as complex points, then untangled. */
#pragma once
#include "common/fft.h"

JG_INLINE cvec by_root(cvec a, const float root[2]) { return c_rotate(a, root[0], root[1]); }

/* A radix-4 butterfly on points `step` apart, whose outputs turn by multiples of root[turn]. */
JG_INLINE void butterfly(const jg_fft_plan *plan, jg_lanes *data, size_t step, size_t turn, int turned) {
    cvec a = c_load(data, 0), b = c_load(data, step), c = c_load(data, 2 * step), d = c_load(data, 3 * step);
    cvec even = c_add(a, c), odd = c_add(b, d), ac = c_sub(a, c), bd = c_sub(b, d);
    cvec one = c_sub_turned(ac, bd), three = c_add_turned(ac, bd);
    c_store(data, 0, c_add(even, odd));
    c_store(data, step, turned ? by_root(one, plan->root[turn]) : one);
    c_store(data, 2 * step, turned ? by_root(c_sub(even, odd), plan->root[2 * turn]) : c_sub(even, odd));
    c_store(data, 3 * step, turned ? by_root(three, plan->root[3 * turn]) : three);
}

/* Each root is fetched once a pass. */
JG_INLINE void turning_pass(const jg_fft_plan *restrict plan, jg_lanes *restrict data, size_t half, size_t span) {
    for (size_t first = 0; first < half; first += span) butterfly(plan, data + 2 * first, span / 4, 0, 0);
    for (size_t i = 1; i < span / 4; i++)
        for (size_t first = 0; first < half; first += span)
            butterfly(plan, data + 2 * (first + i), span / 4, i * 2 * (half / span), 1);
}

JG_INLINE void complex_passes(const jg_fft_plan *restrict plan, size_t half, jg_lanes *restrict data) {
    size_t span = half;
#ifndef __clang__ /* which warns wherever `half` is not a constant */
    JG_UNROLLED
#endif
    for (; span > 4; span /= 4) turning_pass(plan, data, half, span);
    for (size_t first = 0; span == 4 && first < half; first += 4) butterfly(plan, data + 2 * first, 1, 0, 0);
    for (size_t first = 0; span == 2 && first < half; first += 2) {
        cvec a = c_load(data, first), b = c_load(data, first + 1);
        c_store(data, first, c_add(a, b));
        c_store(data, first + 1, c_sub(a, b));
    }
}

/* The untangling gives twice each bin, and callers that scale their input anyway are spared the halving. */
typedef enum { POWER, DOUBLED, DOUBLED_REAL_PART } spectrum_form;

JG_INLINE void put_bin(jg_lanes *out, size_t bin, cvec doubled, spectrum_form form) {
    if (form == POWER) v_store(out[bin], v_scale(v_norm2(c_real(doubled), c_imaginary(doubled)), 0.25f));
    else if (form == DOUBLED) c_store(out, bin, doubled);
    else v_store(out[bin], c_real(doubled));
}

#if JG_LANES == 1
static void through_backend(const jg_fft_plan *plan, jg_lanes *data, jg_lanes *out, spectrum_form form) {
    for (size_t i = 0; i < 2 * plan->half; i++) plan->backend.in[i] = v_load(data[i]);
    plan->backend.execute(plan->backend.context);
    for (size_t bin = 0; bin <= plan->half; bin++)
        put_bin(out, bin, c_join(2 * plan->backend.out[2 * bin], 2 * plan->backend.out[2 * bin + 1]), form);
}
#else
/* Other libraries are fastest on whole frames, so the lanes are transposed out and back, 8 values at a time. */
static void through_backend(const jg_fft_plan *plan, jg_lanes *data, jg_lanes *out, spectrum_form form) {
    size_t length = 2 * plan->half;
    const float *row[JG_LANES];
    vec column[4];
    for (size_t at = 0; at < length; at += JG_LANES) {
        jg_point_lanes(row, (const float *)(data + at), JG_LANES, JG_LANES);
        for (size_t lane = 0; lane < JG_LANES; lane += 4) {
            v_load_columns(row, lane, column);
            for (size_t j = 0; j < 4; j++) v_store(plan->backend.in + (lane + j) * length + at, column[j]);
        }
    }
    plan->backend.execute(plan->backend.context);
    jg_point_lanes(row, plan->backend.out, length + 2, JG_LANES);
    for (size_t next = 0; next <= plan->half; next += 2) {
        size_t bin = jg_min(next, plan->half - 1); /* the bins are odd in number, so the last pair overlaps */
        v_load_columns(row, 2 * bin, column);
        for (size_t j = 0; j < 2; j++)
            put_bin(out, bin + j, c_join(v_scale(column[2 * j], 2), v_scale(column[2 * j + 1], 2)), form);
    }
}
#endif

/* `half` is the plan's. Where it is a constant, so are the addresses. */
JG_INLINE void transform(const jg_fft_plan *restrict plan, size_t half, jg_lanes *restrict data, jg_lanes *restrict out,
                         spectrum_form form) {
    if (plan->backend.execute) {
        through_backend(plan, data, out, form);
        return;
    }
    complex_passes(plan, half, data);
    for (size_t bin = 0; bin <= half / 2; bin++) {
        cvec a = c_load(data, plan->place[bin]), b = c_load(data, plan->place[(half - bin) & (half - 1)]);
        cvec even = c_add_conjugate(a, b);
        cvec odd = c_rotate(c_sub_conjugate(a, b), plan->root[bin][1], -plan->root[bin][0]); /* by -i times the root */
        put_bin(out, bin, c_add(even, odd), form);
        put_bin(out, half - bin, form == DOUBLED ? c_conjugate_of_sub(even, odd) : c_sub(even, odd), form);
    }
}

/* Overwrites data[0..length) and writes the power of bins 0 to length / 2. */
static void power_spectrum(const jg_fft_plan *plan, jg_lanes *data, jg_lanes *out) {
    if (plan->half == 64) transform(plan, 64, data, out, POWER);
    else transform(plan, plan->half, data, out, POWER);
}
