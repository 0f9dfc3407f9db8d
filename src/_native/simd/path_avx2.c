/* The AVX2 and FMA path. Only this file may use those instructions, so it names its own target. */
#include "common/base.h"

#ifdef JG_X86_64
#include <immintrin.h>
#include <math.h>
#include <string.h>

#include "simd/dispatch.h"

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2,fma")
#endif

#include "simd/vec_avx2.h"
#include "simd/wide_plain.h"

#define JG_PATH jg_avx2_path
#define JG_PATH_NAME "avx2"
#include "simd/path.h"

#if defined(__clang__)
#pragma clang attribute pop
#endif
#endif
