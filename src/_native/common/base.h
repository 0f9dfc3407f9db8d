/* base.h: what every kernel shares: the lane count, alignment and the floating-point mode. */
#pragma once
#include "jigsaw.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Model files are used in place, which needs a little-endian processor"
#endif

/* The small build, for microcontrollers, has one lane and lower limits. */
#ifdef JG_SMALL
#define JG_FULL_OR_SMALL(full, small) small
#else
#define JG_FULL_OR_SMALL(full, small) full
#endif

#define JG_LANES JG_FULL_OR_SMALL(8, 1) /* frames that a kernel works on at once, on every path */
#define JG_WIDEST_VECTOR 8              /* what weights and filters are padded to, in every build */
#define JG_PI 3.14159265358979323846
#define JG_CACHE_LINE JG_FULL_OR_SMALL(64, 8)
#define JG_ALIGNED _Alignas(JG_CACHE_LINE)
#define JG_COUNT(array) (sizeof(array) / sizeof *(array))

#if defined(JG_SMALL) /* which has only the portable path */
#elif defined(__x86_64__) || defined(_M_X64)
#define JG_X86_64 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#define JG_ARM64 1
#endif

#ifdef _MSC_VER
#define JG_INLINE static __forceinline
#define JG_APART static __declspec(noinline)
#else
#define JG_INLINE static inline __attribute__((always_inline))
#define JG_APART static __attribute__((noinline))
#endif

/* One value of each of JG_LANES frames. */
typedef float jg_lanes[JG_LANES];

/* Makes this thread flush denormals to zero, since fading signals would otherwise be slow.
 * Pass the result to jg_float_mode_restore before returning to the host. */
uint64_t jg_flush_denormals(void);
void jg_float_mode_restore(uint64_t mode);

JG_INLINE size_t jg_min(size_t a, size_t b) { return a < b ? a : b; }
JG_INLINE size_t jg_whole_vectors(size_t n) { return (n + JG_WIDEST_VECTOR - 1) / JG_WIDEST_VECTOR * JG_WIDEST_VECTOR; }

/* Points the lanes at count rows of the given length. Spare lanes repeat the last row. */
JG_INLINE void jg_point_lanes(const float *lanes[JG_LANES], const float *rows, size_t length, size_t count) {
    for (size_t lane = 0; lane < JG_LANES; lane++) lanes[lane] = rows + jg_min(lane, count - 1) * length;
}

/* Copies one lane of in[0..n) to out. */
JG_INLINE void jg_take_lane(jg_lanes *in, size_t n, size_t lane, float *out) {
    for (size_t i = 0; i < n; i++) out[i] = in[i][lane];
}
