/* vec_single.h: the vector type as one float, for processors that have no vectors. See vec_pair.h for its rules. */
#pragma once
#include <math.h>

#include "common/base.h"

typedef float vec;

typedef union {
    float number;
    int32_t bits;
} float_bits;

JG_INLINE int32_t bits_of(vec a) { return (float_bits){.number = a}.bits; }
JG_INLINE vec with_bits(int32_t bits) { return (float_bits){.bits = bits}.number; }

JG_INLINE vec v_set(float a) { return a; }
JG_INLINE vec v_load(const float *at) { return *at; }
JG_INLINE void v_store(float *at, vec a) { *at = a; }

JG_INLINE vec v_add(vec a, vec b) { return a + b; }
JG_INLINE vec v_sub(vec a, vec b) { return a - b; }
JG_INLINE vec v_mul(vec a, vec b) { return a * b; }
JG_INLINE vec v_div(vec a, vec b) { return a / b; }
JG_INLINE vec v_min(vec a, vec b) { return a < b ? a : b; }
JG_INLINE vec v_max(vec a, vec b) { return a > b ? a : b; }
JG_INLINE vec v_sqrt(vec a) { return sqrtf(a); }

#ifdef __FP_FAST_FMAF
JG_INLINE vec v_fma(vec a, vec b, vec c) { return __builtin_fmaf(a, b, c); }
#else
JG_INLINE vec v_fma(vec a, vec b, vec c) { return c + a * b; }
#endif
JG_INLINE vec v_fnma(vec a, vec b, vec c) { return v_fma(-a, b, c); }

JG_INLINE vec v_less(vec a, vec b) { return with_bits(-(a < b)); }
JG_INLINE vec v_and(vec a, vec b) { return with_bits(bits_of(a) & bits_of(b)); }
JG_INLINE vec v_or(vec a, vec b) { return with_bits(bits_of(a) | bits_of(b)); }
JG_INLINE vec v_xor(vec a, vec b) { return with_bits(bits_of(a) ^ bits_of(b)); }
JG_INLINE vec v_select(vec mask, vec a, vec b) { return bits_of(mask) ? a : b; }

JG_INLINE vec v_bits_to_number(vec a) { return (float)bits_of(a); }
JG_INLINE vec v_number_to_bits(vec a) { return with_bits((int32_t)a); }

JG_INLINE void v_load_columns(const float *const row[JG_LANES], size_t at, vec column[4]) {
    for (size_t j = 0; j < 4; j++) column[j] = row[0][at + j];
}

JG_INLINE vec v_totals(const vec a[JG_LANES]) { return a[0]; }
