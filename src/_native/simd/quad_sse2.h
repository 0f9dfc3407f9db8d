/* quad_sse2.h: four lanes in SSE2, which every x86-64 processor has. */
#pragma once
#include <emmintrin.h>

#include "common/base.h"

typedef __m128 quad;

JG_INLINE quad q_set(float a) { return _mm_set1_ps(a); }
JG_INLINE quad q_load(const float *at) { return _mm_loadu_ps(at); }
JG_INLINE void q_store(float *at, quad a) { _mm_storeu_ps(at, a); }
JG_INLINE quad q_add(quad a, quad b) { return _mm_add_ps(a, b); }
JG_INLINE quad q_sub(quad a, quad b) { return _mm_sub_ps(a, b); }
JG_INLINE quad q_mul(quad a, quad b) { return _mm_mul_ps(a, b); }
JG_INLINE quad q_div(quad a, quad b) { return _mm_div_ps(a, b); }
JG_INLINE quad q_min(quad a, quad b) { return _mm_min_ps(a, b); }
JG_INLINE quad q_max(quad a, quad b) { return _mm_max_ps(a, b); }
JG_INLINE quad q_sqrt(quad a) { return _mm_sqrt_ps(a); }
JG_INLINE quad q_fma(quad a, quad b, quad c) { return q_add(c, q_mul(a, b)); }
JG_INLINE quad q_fnma(quad a, quad b, quad c) { return q_sub(c, q_mul(a, b)); }
JG_INLINE quad q_less(quad a, quad b) { return _mm_cmplt_ps(a, b); }
JG_INLINE quad q_and(quad a, quad b) { return _mm_and_ps(a, b); }
JG_INLINE quad q_or(quad a, quad b) { return _mm_or_ps(a, b); }
JG_INLINE quad q_xor(quad a, quad b) { return _mm_xor_ps(a, b); }
JG_INLINE quad q_bits_to_number(quad a) { return _mm_cvtepi32_ps(_mm_castps_si128(a)); }
JG_INLINE quad q_number_to_bits(quad a) { return _mm_castsi128_ps(_mm_cvttps_epi32(a)); }
JG_INLINE void q_transpose(quad q[4]) { _MM_TRANSPOSE4_PS(q[0], q[1], q[2], q[3]); }
