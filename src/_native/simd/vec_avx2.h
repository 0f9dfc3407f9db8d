/* vec_avx2.h: the vector type in one AVX2 register. vec_pair.h documents the operations. */
#pragma once
#include "common/base.h"

typedef __m256 vec;

JG_INLINE vec v_set(float a) { return _mm256_set1_ps(a); }
JG_INLINE vec v_load(const float *at) { return _mm256_loadu_ps(at); }
JG_INLINE void v_store(float *at, vec a) { _mm256_storeu_ps(at, a); }
JG_INLINE vec v_add(vec a, vec b) { return _mm256_add_ps(a, b); }
JG_INLINE vec v_sub(vec a, vec b) { return _mm256_sub_ps(a, b); }
JG_INLINE vec v_mul(vec a, vec b) { return _mm256_mul_ps(a, b); }
JG_INLINE vec v_div(vec a, vec b) { return _mm256_div_ps(a, b); }
JG_INLINE vec v_min(vec a, vec b) { return _mm256_min_ps(a, b); }
JG_INLINE vec v_max(vec a, vec b) { return _mm256_max_ps(a, b); }
JG_INLINE vec v_sqrt(vec a) { return _mm256_sqrt_ps(a); }
JG_INLINE vec v_fma(vec a, vec b, vec c) { return _mm256_fmadd_ps(a, b, c); }
JG_INLINE vec v_fnma(vec a, vec b, vec c) { return _mm256_fnmadd_ps(a, b, c); }
JG_INLINE vec v_less(vec a, vec b) { return _mm256_cmp_ps(a, b, _CMP_LT_OQ); }
JG_INLINE vec v_and(vec a, vec b) { return _mm256_and_ps(a, b); }
JG_INLINE vec v_or(vec a, vec b) { return _mm256_or_ps(a, b); }
JG_INLINE vec v_xor(vec a, vec b) { return _mm256_xor_ps(a, b); }
JG_INLINE vec v_select(vec mask, vec a, vec b) { return _mm256_blendv_ps(b, a, mask); }
JG_INLINE vec v_bits_to_number(vec a) { return _mm256_cvtepi32_ps(_mm256_castps_si256(a)); }
JG_INLINE vec v_number_to_bits(vec a) { return _mm256_castsi256_ps(_mm256_cvttps_epi32(a)); }

JG_INLINE vec v_load_halves(const float *low, const float *high) {
    return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(low)), _mm_loadu_ps(high), 1);
}

JG_INLINE void v_load_columns(const float *const row[JG_LANES], size_t at, vec column[4]) {
    vec a = v_load_halves(row[0] + at, row[4] + at), b = v_load_halves(row[1] + at, row[5] + at);
    vec c = v_load_halves(row[2] + at, row[6] + at), d = v_load_halves(row[3] + at, row[7] + at);
    vec ab_low = _mm256_unpacklo_ps(a, b), ab_high = _mm256_unpackhi_ps(a, b);
    vec cd_low = _mm256_unpacklo_ps(c, d), cd_high = _mm256_unpackhi_ps(c, d);
    column[0] = _mm256_shuffle_ps(ab_low, cd_low, 0x44);
    column[1] = _mm256_shuffle_ps(ab_low, cd_low, 0xEE);
    column[2] = _mm256_shuffle_ps(ab_high, cd_high, 0x44);
    column[3] = _mm256_shuffle_ps(ab_high, cd_high, 0xEE);
}

/* Both add up neighbouring lanes, of a and of b. Shuffles are quicker than the processor's own horizontal add. */
JG_INLINE vec add_neighbours(vec a, vec b) {
    return v_add(_mm256_shuffle_ps(a, b, 0x88), _mm256_shuffle_ps(a, b, 0xDD));
}
JG_INLINE vec add_halves(vec a, vec b) {
    return v_add(_mm256_blend_ps(a, b, 0xF0), _mm256_permute2f128_ps(a, b, 0x21));
}

JG_INLINE vec v_totals(const vec a[JG_LANES]) {
    vec first = add_neighbours(add_neighbours(a[0], a[1]), add_neighbours(a[2], a[3]));
    vec last = add_neighbours(add_neighbours(a[4], a[5]), add_neighbours(a[6], a[7]));
    return add_halves(first, last);
}
