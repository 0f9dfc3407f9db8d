/* quad_plain.h: four lanes in plain C, for any processor. The compiler vectorises what it can. */
#pragma once
#include <math.h>

#include "common/base.h"

typedef union {
    float f[4];
    int32_t i[4];
} quad;

#define JG_RETURN_LANES(member, value)                                                                                 \
    quad out;                                                                                                          \
    for (int k = 0; k < 4; k++) out.member[k] = value;                                                                 \
    return out

JG_INLINE quad q_set(float a) { JG_RETURN_LANES(f, a); }
JG_INLINE quad q_load(const float *at) { JG_RETURN_LANES(f, at[k]); }
JG_INLINE quad q_add(quad a, quad b) { JG_RETURN_LANES(f, a.f[k] + b.f[k]); }
JG_INLINE quad q_sub(quad a, quad b) { JG_RETURN_LANES(f, a.f[k] - b.f[k]); }
JG_INLINE quad q_mul(quad a, quad b) { JG_RETURN_LANES(f, a.f[k] * b.f[k]); }
JG_INLINE quad q_div(quad a, quad b) { JG_RETURN_LANES(f, a.f[k] / b.f[k]); }
JG_INLINE quad q_min(quad a, quad b) { JG_RETURN_LANES(f, a.f[k] < b.f[k] ? a.f[k] : b.f[k]); }
JG_INLINE quad q_max(quad a, quad b) { JG_RETURN_LANES(f, a.f[k] > b.f[k] ? a.f[k] : b.f[k]); }
JG_INLINE quad q_sqrt(quad a) { JG_RETURN_LANES(f, sqrtf(a.f[k])); }
JG_INLINE quad q_fma(quad a, quad b, quad c) { return q_add(c, q_mul(a, b)); }
JG_INLINE quad q_fnma(quad a, quad b, quad c) { return q_sub(c, q_mul(a, b)); }
JG_INLINE quad q_less(quad a, quad b) { JG_RETURN_LANES(i, -(a.f[k] < b.f[k])); }
JG_INLINE quad q_and(quad a, quad b) { JG_RETURN_LANES(i, a.i[k] & b.i[k]); }
JG_INLINE quad q_or(quad a, quad b) { JG_RETURN_LANES(i, a.i[k] | b.i[k]); }
JG_INLINE quad q_xor(quad a, quad b) { JG_RETURN_LANES(i, a.i[k] ^ b.i[k]); }
JG_INLINE quad q_bits_to_number(quad a) { JG_RETURN_LANES(f, (float)a.i[k]); }
JG_INLINE quad q_number_to_bits(quad a) { JG_RETURN_LANES(i, (int32_t)a.f[k]); }

JG_INLINE void q_store(float *at, quad a) {
    for (int k = 0; k < 4; k++) at[k] = a.f[k];
}

JG_INLINE void q_transpose(quad q[4]) {
    const quad in[4] = {q[0], q[1], q[2], q[3]};
    for (int row = 0; row < 4; row++)
        for (int k = 0; k < 4; k++) q[row].f[k] = in[k].f[row];
}
