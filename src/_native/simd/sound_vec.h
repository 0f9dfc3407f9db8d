/* sound_vec.h: what only the microphone's kernels need of the vector type. */
#pragma once

/* Before a loop whose indices must become constants, if its vectors are to stay in registers. */
#ifdef __GNUC__
#define JG_UNROLLED _Pragma("GCC unroll 16")
#else
#define JG_UNROLLED
#endif

JG_INLINE void add_weighted(jg_lanes sum, vec a, vec weight) { v_store(sum, v_fma(a, weight, v_load(sum))); }

/* Lane i of the result is the sum across the lanes of a[i]. */
#if JG_LANES == 1
JG_INLINE vec v_totals(const vec a[JG_LANES]) { return a[0]; }
#elif defined(JG_ON_HALVES)
JG_INLINE quad q_totals(const vec a[4]) {
    quad folded[4];
    for (int i = 0; i < 4; i++) folded[i] = q_add(a[i].low, a[i].high);
    q_transpose(folded);
    return q_add(q_add(folded[0], folded[1]), q_add(folded[2], folded[3]));
}

JG_INLINE vec v_totals(const vec a[JG_LANES]) { return (vec){q_totals(a), q_totals(a + 4)}; }
#else
JG_INLINE vec v_totals(const vec a[JG_LANES]) {
    vec first = _mm256_hadd_ps(_mm256_hadd_ps(a[0], a[1]), _mm256_hadd_ps(a[2], a[3]));
    vec last = _mm256_hadd_ps(_mm256_hadd_ps(a[4], a[5]), _mm256_hadd_ps(a[6], a[7]));
    return v_add(_mm256_blend_ps(first, last, 0xF0), _mm256_permute2f128_ps(first, last, 0x21));
}
#endif
