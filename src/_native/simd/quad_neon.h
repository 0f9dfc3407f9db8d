/* quad_neon.h: four lanes in 64-bit ARM's NEON. */
#pragma once
#include <arm_neon.h>

#include "common/base.h"

typedef float32x4_t quad;

#define JG_ON_BITS(operation, a, b) vreinterpretq_f32_u32(operation(vreinterpretq_u32_f32(a), vreinterpretq_u32_f32(b)))

JG_INLINE quad q_set(float a) { return vdupq_n_f32(a); }
JG_INLINE quad q_load(const float *at) { return vld1q_f32(at); }
JG_INLINE void q_store(float *at, quad a) { vst1q_f32(at, a); }
JG_INLINE quad q_add(quad a, quad b) { return vaddq_f32(a, b); }
JG_INLINE quad q_sub(quad a, quad b) { return vsubq_f32(a, b); }
JG_INLINE quad q_mul(quad a, quad b) { return vmulq_f32(a, b); }
JG_INLINE quad q_div(quad a, quad b) { return vdivq_f32(a, b); }
/* Both give b if either is a NaN, as on every other path. vminq and vmaxq would give the NaN. */
JG_INLINE quad q_min(quad a, quad b) { return vbslq_f32(vcltq_f32(a, b), a, b); }
JG_INLINE quad q_max(quad a, quad b) { return vbslq_f32(vcgtq_f32(a, b), a, b); }
JG_INLINE quad q_sqrt(quad a) { return vsqrtq_f32(a); }
JG_INLINE quad q_fma(quad a, quad b, quad c) { return vfmaq_f32(c, a, b); }
JG_INLINE quad q_fnma(quad a, quad b, quad c) { return vfmsq_f32(c, a, b); }
JG_INLINE quad q_less(quad a, quad b) { return vreinterpretq_f32_u32(vcltq_f32(a, b)); }
JG_INLINE quad q_and(quad a, quad b) { return JG_ON_BITS(vandq_u32, a, b); }
JG_INLINE quad q_or(quad a, quad b) { return JG_ON_BITS(vorrq_u32, a, b); }
JG_INLINE quad q_xor(quad a, quad b) { return JG_ON_BITS(veorq_u32, a, b); }
JG_INLINE quad q_bits_to_number(quad a) { return vcvtq_f32_s32(vreinterpretq_s32_f32(a)); }
JG_INLINE quad q_number_to_bits(quad a) { return vreinterpretq_f32_s32(vcvtq_s32_f32(a)); }

JG_INLINE void q_transpose(quad q[4]) {
    quad even_low = vzip1q_f32(q[0], q[2]), even_high = vzip2q_f32(q[0], q[2]);
    quad odd_low = vzip1q_f32(q[1], q[3]), odd_high = vzip2q_f32(q[1], q[3]);
    q[0] = vzip1q_f32(even_low, odd_low);
    q[1] = vzip2q_f32(even_low, odd_low);
    q[2] = vzip1q_f32(even_high, odd_high);
    q[3] = vzip2q_f32(even_high, odd_high);
}
