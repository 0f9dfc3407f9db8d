/* vectors.h: the x86-64 vectors that a binding's kernel may use. Each choice gives the same bits. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* The caller must have asked the processor, as simd/dispatch.c does. */
typedef enum { JG_BASE_VECTORS, JG_AVX2_VECTORS, JG_AVX512_VECTORS } jg_vectors;

/* Asks for the memory that a pass will soon reach, which the processor alone does too late. It may lie past the end. */
static inline void jg_fetch_ahead(const void *at, size_t bytes) {
#ifdef __GNUC__
    __builtin_prefetch((const void *)((uintptr_t)at + bytes));
#else
    (void)at;
    (void)bytes;
#endif
}

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define JG_HAS_AVX_KERNELS
#define JG_WITH_AVX2 __attribute__((target("avx2")))
#define JG_WITH_AVX512 __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl,avx512vbmi,bmi,bmi2")))

/* Eight rows of three as a vector for each axis. */
JG_WITH_AVX2 static inline void jg_load_eight_rows(const float *xyz, __m256 axes[3]) {
    const __m256 xyzx = _mm256_loadu2_m128(xyz + 12, xyz);
    const __m256 yzxy = _mm256_loadu2_m128(xyz + 16, xyz + 4);
    const __m256 zxyz = _mm256_loadu2_m128(xyz + 20, xyz + 8);
    const __m256 late_xy = _mm256_shuffle_ps(yzxy, zxyz, _MM_SHUFFLE(2, 1, 3, 2));
    const __m256 early_yz = _mm256_shuffle_ps(xyzx, yzxy, _MM_SHUFFLE(1, 0, 2, 1));
    axes[0] = _mm256_shuffle_ps(xyzx, late_xy, _MM_SHUFFLE(2, 0, 3, 0));
    axes[1] = _mm256_shuffle_ps(early_yz, late_xy, _MM_SHUFFLE(3, 1, 2, 0));
    axes[2] = _mm256_shuffle_ps(early_yz, zxyz, _MM_SHUFFLE(3, 0, 3, 1));
}
#else
#define JG_WITH_AVX2
#endif
