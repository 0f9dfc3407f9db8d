/* The AVX-512 path. Frames keep their 8 lanes, with twice the registers; `wide` and complex numbers fill 16. */
#include "common/base.h"

#ifdef JG_X86_64
#include <immintrin.h>
#include <math.h>
#include <string.h>

#include "simd/dispatch.h"

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma,avx512f,avx512vl,avx512dq,avx512bw"))),                   \
                             apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2,fma,avx512f,avx512vl,avx512dq,avx512bw")
#endif

#include "simd/vec_avx2.h"
#include "simd/wide_avx512.h"

#define JG_PATH jg_avx512_path
#define JG_PATH_NAME "avx512"
#include "simd/path.h"

#if defined(__clang__)
#pragma clang attribute pop
#endif
#endif
