/* fft.h: tables for the real FFT of a power-of-two frame. The transform is in simd/fft_lanes.h. */
#pragma once
#include "common/base.h"

#define JG_FFT_MIN 8
#define JG_FFT_MAX 1024

/* Read-only once made. A frame is transformed as `half` complex points. */
typedef struct {
    size_t half;
    jg_fft_backend backend;
    float hann[JG_FFT_MAX];         /* the periodic Hann window */
    float root[JG_FFT_MAX][2];      /* exp(-2 pi i k / length) */
    uint16_t place[JG_FFT_MAX / 2]; /* where the passes leave each complex bin */
} jg_fft_plan;

/* Returns 0, or -1 unless length is a power of two from JG_FFT_MIN to JG_FFT_MAX. */
int jg_fft_plan_init(jg_fft_plan *plan, size_t length);
