/* fft.h: tables for the real FFT of a power-of-two frame. The transform is in simd/fft_lanes.h. */
#pragma once
#include "common/base.h"

#define JG_FFT_MIN 8
#ifdef JG_NO_SOUND
#define JG_FFT_MAX JG_FULL_OR_SMALL(1024, 128)
#else
#define JG_FFT_MAX JG_FULL_OR_SMALL(1024, 512)
#endif

/* Read-only once made. A frame is transformed as `half` complex points. */
typedef struct {
    size_t half;
    jg_fft_backend backend;
#ifndef JG_SMALL
    float hann[JG_FFT_MAX];
#endif
    float root[JG_FFT_MAX * 3 / 4][2]; /* exp(-2 pi i k / length); no pass turns further */
    uint16_t place[JG_FFT_MAX / 2];    /* where the passes leave each complex bin */
} jg_fft_plan;

/* The periodic Hann window. */
JG_INLINE float jg_hann(const jg_fft_plan *plan, size_t k) {
#ifdef JG_SMALL
    return 0.5f - 0.5f * plan->root[jg_min(k, 2 * plan->half - k)][0];
#else
    return plan->hann[k];
#endif
}

/* Returns 0, or -1 unless length is a power of two from JG_FFT_MIN to JG_FFT_MAX. */
int jg_fft_plan_init(jg_fft_plan *plan, size_t length);
