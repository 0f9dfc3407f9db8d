/* quad.h: four lanes, which every processor has, so that all give the same bits and there is no path to choose. */
#pragma once
#include "common/base.h"

#if defined(JG_X86_64) && !defined(JG_PLAIN_LOOPS)
#include "simd/quad_sse2.h"
#elif defined(JG_ARM64)
#include "simd/quad_neon.h"
#else
#include "simd/quad_plain.h"
#endif

/* Four rows of three as a quad for each axis. Reads one value more, and needs room for a fourth quad. */
JG_INLINE void q_load_axes(const float *xyz, quad axes[4]) {
    for (int row = 0; row < 4; row++) axes[row] = q_load(xyz + 3 * row);
    q_transpose(axes);
}
