/* quad_wasm.h: four lanes in WebAssembly's SIMD. */
#pragma once
#include <wasm_simd128.h>

#include "common/base.h"

typedef v128_t quad;

JG_INLINE quad q_set(float a) { return wasm_f32x4_splat(a); }
JG_INLINE quad q_load(const float *at) { return wasm_v128_load(at); }
JG_INLINE void q_store(float *at, quad a) { wasm_v128_store(at, a); }
JG_INLINE quad q_add(quad a, quad b) { return wasm_f32x4_add(a, b); }
JG_INLINE quad q_sub(quad a, quad b) { return wasm_f32x4_sub(a, b); }
JG_INLINE quad q_mul(quad a, quad b) { return wasm_f32x4_mul(a, b); }
JG_INLINE quad q_div(quad a, quad b) { return wasm_f32x4_div(a, b); }
/* Swapped, so that both give b if either is a NaN, as on every other path. */
JG_INLINE quad q_min(quad a, quad b) { return wasm_f32x4_pmin(b, a); }
JG_INLINE quad q_max(quad a, quad b) { return wasm_f32x4_pmax(b, a); }
JG_INLINE quad q_sqrt(quad a) { return wasm_f32x4_sqrt(a); }
JG_INLINE quad q_fma(quad a, quad b, quad c) { return q_add(c, q_mul(a, b)); }
JG_INLINE quad q_fnma(quad a, quad b, quad c) { return q_sub(c, q_mul(a, b)); }
JG_INLINE quad q_less(quad a, quad b) { return wasm_f32x4_lt(a, b); }
JG_INLINE quad q_and(quad a, quad b) { return wasm_v128_and(a, b); }
JG_INLINE quad q_or(quad a, quad b) { return wasm_v128_or(a, b); }
JG_INLINE quad q_xor(quad a, quad b) { return wasm_v128_xor(a, b); }
JG_INLINE quad q_bits_to_number(quad a) { return wasm_f32x4_convert_i32x4(a); }
JG_INLINE quad q_number_to_bits(quad a) { return wasm_i32x4_trunc_sat_f32x4(a); }

JG_INLINE quad q_zip_low(quad a, quad b) { return wasm_i32x4_shuffle(a, b, 0, 4, 1, 5); }
JG_INLINE quad q_zip_high(quad a, quad b) { return wasm_i32x4_shuffle(a, b, 2, 6, 3, 7); }

JG_INLINE void q_transpose(quad q[4]) {
    quad even_low = q_zip_low(q[0], q[2]), even_high = q_zip_high(q[0], q[2]);
    quad odd_low = q_zip_low(q[1], q[3]), odd_high = q_zip_high(q[1], q[3]);
    q[0] = q_zip_low(even_low, odd_low);
    q[1] = q_zip_high(even_low, odd_low);
    q[2] = q_zip_low(even_high, odd_high);
    q[3] = q_zip_high(even_high, odd_high);
}
