/* wide_avx512.h: the types of wide_plain.h, which documents them, in one AVX-512 register each. */
#pragma once

#define JG_WIDE 16
typedef __m512 wide;

JG_INLINE wide w_set(float a) { return _mm512_set1_ps(a); }
JG_INLINE wide w_load(const float *at) { return _mm512_loadu_ps(at); }
JG_INLINE void w_store(float *at, wide a) { _mm512_storeu_ps(at, a); }
JG_INLINE wide w_add(wide a, wide b) { return _mm512_add_ps(a, b); }
JG_INLINE wide w_sub(wide a, wide b) { return _mm512_sub_ps(a, b); }
JG_INLINE wide w_mul(wide a, wide b) { return _mm512_mul_ps(a, b); }
JG_INLINE wide w_min(wide a, wide b) { return _mm512_min_ps(a, b); }
JG_INLINE wide w_max(wide a, wide b) { return _mm512_max_ps(a, b); }
JG_INLINE wide w_sqrt(wide a) { return _mm512_sqrt_ps(a); }
JG_INLINE wide w_fma(wide a, wide b, wide c) { return _mm512_fmadd_ps(a, b, c); }
JG_INLINE wide w_fnma(wide a, wide b, wide c) { return _mm512_fnmadd_ps(a, b, c); }
JG_INLINE wide w_repeat(vec a) { return _mm512_broadcast_f32x8(a); }
JG_INLINE vec w_fold(wide a) { return v_add(_mm512_castps512_ps256(a), _mm512_extractf32x8_ps(a, 1)); }

JG_INLINE wide w_count_less(wide count, wide a, wide b) {
    return _mm512_mask_add_ps(count, _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), count, w_set(1));
}

JG_INLINE wide w_log2(wide a) {
    wide x = w_sub(_mm512_getmant_ps(a, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero), w_set(1));
    wide sum = w_set(jg_log2_terms[0]);
    for (size_t i = 1; i < JG_COUNT(jg_log2_terms); i++) sum = w_fma(x, sum, w_set(jg_log2_terms[i]));
    return w_fma(x, sum, _mm512_getexp_ps(a));
}

/* Each adds up neighbours, of a and of b: lanes, or groups of four lanes. */
JG_INLINE wide add_wide_neighbours(wide a, wide b) {
    return w_add(_mm512_shuffle_ps(a, b, 0x88), _mm512_shuffle_ps(a, b, 0xDD));
}

JG_INLINE wide add_quarters(wide a, wide b) {
    return w_add(_mm512_shuffle_f32x4(a, b, 0x88), _mm512_shuffle_f32x4(a, b, 0xDD));
}

JG_INLINE wide w_totals(const wide a[JG_WIDE]) {
    wide four[4];
    for (size_t i = 0; i < 4; i++, a += 4)
        four[i] = add_wide_neighbours(add_wide_neighbours(a[0], a[1]), add_wide_neighbours(a[2], a[3]));
    return add_quarters(add_quarters(four[0], four[1]), add_quarters(four[2], four[3]));
}

/* Nearly every unaligned load would cross a cache line, which is slower than this. */
JG_INLINE wide w_load_shifted(const float *at, size_t by) {
    __m512i counting = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    return _mm512_permutex2var_ps(w_load(at), _mm512_add_epi32(counting, _mm512_set1_epi32((int)by)), w_load(at + 16));
}

JG_INLINE __mmask16 first_lanes(size_t n) { return n < JG_WIDE ? 0xFF : 0xFFFF; }
JG_INLINE wide w_load_first(const float *at, size_t n) { return _mm512_maskz_loadu_ps(first_lanes(n), at); }
JG_INLINE void w_store_first(float *at, size_t n, wide a) { _mm512_mask_storeu_ps(at, first_lanes(n), a); }

/* The real parts are the low half. */
typedef __m512 cvec;

JG_INLINE cvec c_load(jg_lanes *data, size_t i) { return w_load((const float *)(data + 2 * i)); }
JG_INLINE void c_store(jg_lanes *data, size_t i, cvec a) { w_store((float *)(data + 2 * i), a); }
JG_INLINE cvec c_join(vec re, vec im) { return _mm512_insertf32x8(_mm512_castps256_ps512(re), im, 1); }
JG_INLINE vec c_real(cvec a) { return _mm512_castps512_ps256(a); }
JG_INLINE vec c_imaginary(cvec a) { return _mm512_extractf32x8_ps(a, 1); }
JG_INLINE cvec c_add(cvec a, cvec b) { return w_add(a, b); }
JG_INLINE cvec c_sub(cvec a, cvec b) { return w_sub(a, b); }
JG_INLINE cvec c_set(float a) { return w_set(a); }
JG_INLINE cvec c_fma_by_parts(cvec a, cvec b, cvec c) { return w_fma(a, b, c); }

JG_INLINE cvec swapped(cvec a) { return _mm512_shuffle_f32x4(a, a, 0x4E); }
JG_INLINE cvec conjugating(void) { return c_join(v_set(1), v_set(-1)); }

JG_INLINE cvec c_add_turned(cvec a, cvec b) { return w_fnma(swapped(b), conjugating(), a); }
JG_INLINE cvec c_sub_turned(cvec a, cvec b) { return w_fma(swapped(b), conjugating(), a); }
JG_INLINE cvec c_add_conjugate(cvec a, cvec b) { return w_fma(b, conjugating(), a); }
JG_INLINE cvec c_sub_conjugate(cvec a, cvec b) { return w_fnma(b, conjugating(), a); }
JG_INLINE cvec c_conjugate_of_sub(cvec a, cvec b) { return w_mul(c_sub(a, b), conjugating()); }

JG_INLINE cvec c_rotate(cvec a, float re, float im) {
    return w_fnma(swapped(a), w_mul(w_set(im), conjugating()), w_mul(a, w_set(re)));
}
