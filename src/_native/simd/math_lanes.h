/* math_lanes.h: arithmetic built from the vector type's own operations. */
#pragma once
#include <math.h>
#include <string.h>

/* Before a loop whose indices must become constants, if its vectors are to stay in registers. */
#ifdef __GNUC__
#define JG_UNROLLED _Pragma("GCC unroll 128")
#else
#define JG_UNROLLED
#endif

/* Asks for the cache line so many bytes on. It is only a hint, so that may lie past the end of the array. */
JG_INLINE void fetch_ahead(const void *from, size_t bytes) {
#if defined(__GNUC__) && !defined(JG_SMALL)
    __builtin_prefetch((const void *)((uintptr_t)from + bytes), 0, 2);
#else
    (void)from;
    (void)bytes;
#endif
}

JG_INLINE vec v_zero(void) { return v_set(0); }
JG_INLINE vec v_counting(void) { return v_load((const float[JG_WIDEST_VECTOR]){0, 1, 2, 3, 4, 5, 6, 7}); }
JG_INLINE vec v_scale(vec a, float by) { return v_mul(a, v_set(by)); }
JG_INLINE vec v_offset(vec a, float by) { return v_add(a, v_set(by)); }
JG_INLINE vec v_square(vec a) { return v_mul(a, a); }
JG_INLINE vec v_sign_bit(vec a) { return v_and(a, v_set(-0.0f)); }
JG_INLINE vec v_abs(vec a) { return v_xor(a, v_sign_bit(a)); }
JG_INLINE vec v_one_where(vec mask) { return v_and(mask, v_set(1)); }
JG_INLINE vec v_norm2(vec a, vec b) { return v_fma(a, a, v_square(b)); }
JG_INLINE vec v_dot3(const vec a[3], const vec b[3]) { return v_fma(a[2], b[2], v_fma(a[1], b[1], v_mul(a[0], b[0]))); }
JG_INLINE wide w_dot3(const wide a[3], const wide b[3]) {
    return w_fma(a[2], b[2], w_fma(a[1], b[1], w_mul(a[0], b[0])));
}
JG_INLINE void add_weighted(jg_lanes sum, vec a, vec weight) { v_store(sum, v_fma(a, weight, v_load(sum))); }

/* For positive normal numbers; the error is about 2e-6. */
JG_INLINE vec v_log2(vec a) {
    vec exponent = v_and(a, v_set(INFINITY));
    vec x = v_offset(v_or(v_xor(a, exponent), v_set(1)), -1);
    vec sum = v_set(jg_log2_terms[0]);
    for (size_t i = 1; i < JG_COUNT(jg_log2_terms); i++) sum = v_fma(x, sum, v_set(jg_log2_terms[i]));
    return v_fma(x, sum, v_fma(v_bits_to_number(exponent), v_set(0x1p-23f), v_set(-127)));
}

/* e to the power a, for a at most 0; the relative error is about 1e-6. */
JG_INLINE vec v_exp(vec a) {
    vec power = v_max(v_scale(a, 1.44269504f), v_set(-125));
    vec whole = v_offset(v_offset(power, 0x1.8p23f), -0x1.8p23f), x = v_sub(power, whole);
    vec sum = v_fma(x, v_set(0.0013407259f), v_set(0.00967187528f));
    sum = v_fma(x, sum, v_set(0.0555030836f));
    sum = v_fma(x, sum, v_set(0.240222346f));
    sum = v_fma(x, sum, v_set(0.693147215f));
    return v_mul(v_fma(x, sum, v_set(1)), v_number_to_bits(v_scale(v_offset(whole, 127), 0x1p23f)));
}

/* The sum of in[first..stop), in four chains so that additions overlap. */
JG_INLINE vec v_sum(jg_lanes *in, size_t first, size_t stop) {
    vec sum[4] = {v_zero(), v_zero(), v_zero(), v_zero()};
    size_t odd = (stop - first) % 4;
    for (size_t i = first; i < first + odd; i++) sum[0] = v_add(sum[0], v_load(in[i]));
    for (size_t i = first + odd; i < stop; i += 4)
        for (size_t j = 0; j < 4; j++) sum[j] = v_add(sum[j], v_load(in[i + j]));
    return v_add(v_add(sum[0], sum[1]), v_add(sum[2], sum[3]));
}

/* The sum across a vector's lanes. */
JG_INLINE float v_total(vec a) {
#if JG_LANES == 1
    return a;
#else
    jg_lanes x;
    v_store(x, a);
    return ((x[0] + x[4]) + (x[1] + x[5])) + ((x[2] + x[6]) + (x[3] + x[7]));
#endif
}

JG_INLINE float v_largest(vec a) {
    jg_lanes x;
    v_store(x, a);
    for (size_t half = JG_LANES / 2; half; half /= 2)
        for (size_t i = 0; i < half; i++) x[i] = x[i + half] > x[i] ? x[i + half] : x[i];
    return x[0];
}

/* The variances of JG_LANES stretches, `hop` apart. Summing about each one's first value keeps a small variance beside
 * a large mean. */
JG_INLINE vec v_variances(const float *x, size_t length, size_t hop) {
    vec sum[JG_LANES], squares[JG_LANES];
    JG_UNROLLED
    for (size_t lane = 0; lane < JG_LANES; lane++, x += hop) {
        sum[lane] = v_sub(v_load(x), v_set(x[0]));
        squares[lane] = v_square(sum[lane]);
        for (size_t i = JG_LANES; i < length; i += JG_LANES) {
            vec away = v_sub(v_load(x + i), v_set(x[0]));
            sum[lane] = v_add(sum[lane], away);
            squares[lane] = v_fma(away, away, squares[lane]);
        }
    }
    vec mean = v_scale(v_totals(sum), 1 / (float)length);
    return v_max(v_fnma(mean, mean, v_scale(v_totals(squares), 1 / (float)length)), v_zero());
}

/* A vector too short to have a direction, as in free fall, becomes the z axis. */
JG_INLINE void make_unit(vec a[3]) {
    vec length = v_sqrt(v_dot3(a, a)), usable = v_less(v_set(1e-6f), length);
    for (int axis = 0; axis < 3; axis++) a[axis] = v_select(usable, v_div(a[axis], length), v_set(axis == 2));
}

static void to_lanes(const float *const row[JG_LANES], size_t length, jg_lanes *out) {
    for (size_t at = 0; at < length; at += 4) {
        vec column[4];
        v_load_columns(row, at, column);
        for (size_t j = 0; j < 4; j++) v_store(out[at + j], column[j]);
    }
}

/* Without its sign, a float's bits rise with its size, and a NaN's are above all. The compiler vectorises this. */
static int all_within(const float *x, size_t n, float limit) {
    int32_t bound, largest = 0;
    memcpy(&bound, &limit, sizeof bound);
    for (size_t i = 0; i < n; i++) {
        int32_t bits;
        memcpy(&bits, x + i, sizeof bits);
        bits &= INT32_MAX;
        largest = bits > largest ? bits : largest;
    }
    return largest < bound;
}

JG_INLINE vec copy_vector_within(const float *x, float limit, float *out) {
    vec value = v_load(x);
    v_store(out, value);
    return v_less(v_square(value), v_set(limit * limit));
}

static int copy_within(const float *x, size_t n, float limit, float *out) {
    if (n < JG_LANES) return all_within(memcpy(out, x, n * sizeof *x), n, limit);
    size_t last = n - JG_LANES; /* the last vector overlaps the one before it */
    vec inside = v_one_where(copy_vector_within(x + last, limit, out + last));
    for (size_t at = 0; at < last; at += JG_LANES) inside = v_and(inside, copy_vector_within(x + at, limit, out + at));
    return v_total(inside) == JG_LANES;
}
