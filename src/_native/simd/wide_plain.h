/* wide_plain.h: two types that are built from `vec`, for processors whose registers are no wider than it. */
#pragma once

/* As many consecutive values as a register holds, for kernels whose lanes are not frames. */
#define JG_WIDE JG_LANES
typedef vec wide;

#define w_set v_set
#define w_load v_load
#define w_store v_store
#define w_add v_add
#define w_sub v_sub
#define w_mul v_mul
#define w_min v_min
#define w_max v_max
#define w_sqrt v_sqrt
#define w_fma v_fma
#define w_fnma v_fnma
#define w_totals v_totals
#define w_log2 v_log2

/* Adds 1 to the count where a < b. */
JG_INLINE wide w_count_less(wide count, wide a, wide b) { return v_add(count, v_and(v_less(a, b), v_set(1))); }

/* From a vec to as many copies as fill a wide, and back to their sum. */
JG_INLINE wide w_repeat(vec a) { return a; }
JG_INLINE vec w_fold(wide a) { return a; }

/* w_load(at + by), where `at` is aligned and `by` is under JG_WIDE. It may read up to at + 2 * JG_WIDE. */
JG_INLINE wide w_load_shifted(const float *at, size_t by) { return v_load(at + by); }

/* Both touch only the first n values if there are fewer than JG_WIDE, and the rest load as 0. n is a positive multiple
 * of JG_LANES. */
JG_INLINE wide w_load_first(const float *at, size_t n) {
    (void)n;
    return v_load(at);
}

JG_INLINE void w_store_first(float *at, size_t n, wide a) {
    (void)n;
    v_store(at, a);
}

/* A complex number in each lane. In memory, its real part comes before its imaginary part. */
typedef struct {
    vec re, im;
} cvec;

JG_INLINE cvec c_load(jg_lanes *data, size_t i) { return (cvec){v_load(data[2 * i]), v_load(data[2 * i + 1])}; }

JG_INLINE void c_store(jg_lanes *data, size_t i, cvec a) {
    v_store(data[2 * i], a.re);
    v_store(data[2 * i + 1], a.im);
}

JG_INLINE cvec c_join(vec re, vec im) { return (cvec){re, im}; }
JG_INLINE vec c_real(cvec a) { return a.re; }
JG_INLINE vec c_imaginary(cvec a) { return a.im; }
JG_INLINE cvec c_add(cvec a, cvec b) { return (cvec){v_add(a.re, b.re), v_add(a.im, b.im)}; }
JG_INLINE cvec c_sub(cvec a, cvec b) { return (cvec){v_sub(a.re, b.re), v_sub(a.im, b.im)}; }

/* For two vectors that only share the type: both parts alike, and c + a * b in each part. */
JG_INLINE cvec c_set(float a) { return (cvec){v_set(a), v_set(a)}; }
JG_INLINE cvec c_fma_by_parts(cvec a, cvec b, cvec c) {
    return (cvec){v_fma(a.re, b.re, c.re), v_fma(a.im, b.im, c.im)};
}

/* a + i b and a - i b. */
JG_INLINE cvec c_add_turned(cvec a, cvec b) { return (cvec){v_sub(a.re, b.im), v_add(a.im, b.re)}; }
JG_INLINE cvec c_sub_turned(cvec a, cvec b) { return (cvec){v_add(a.re, b.im), v_sub(a.im, b.re)}; }

/* a plus and minus the conjugate of b, and the conjugate of a - b. */
JG_INLINE cvec c_add_conjugate(cvec a, cvec b) { return (cvec){v_add(a.re, b.re), v_sub(a.im, b.im)}; }
JG_INLINE cvec c_sub_conjugate(cvec a, cvec b) { return (cvec){v_sub(a.re, b.re), v_add(a.im, b.im)}; }
JG_INLINE cvec c_conjugate_of_sub(cvec a, cvec b) { return (cvec){v_sub(a.re, b.re), v_sub(b.im, a.im)}; }

/* a times (re + i im). */
JG_INLINE cvec c_rotate(cvec a, float re, float im) {
    return (cvec){v_fnma(a.im, v_set(im), v_mul(a.re, v_set(re))), v_fma(a.re, v_set(im), v_mul(a.im, v_set(re)))};
}
