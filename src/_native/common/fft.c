#include "common/fft.h"

#include <math.h>

int jg_fft_plan_init(jg_fft_plan *plan, size_t length) {
    if (length < JG_FFT_MIN || length > JG_FFT_MAX || (length & (length - 1))) return -1;
    plan->half = length / 2;
    plan->backend = (jg_fft_backend){0};
    for (size_t k = 0; k < length; k++) {
        double angle = -2 * JG_PI * (double)k / (double)length;
#ifndef JG_SMALL
        plan->hann[k] = (float)(0.5 - 0.5 * cos(angle));
#endif
        if (k >= length * 3 / 4) continue;
        plan->root[k][0] = (float)cos(angle);
        plan->root[k][1] = (float)sin(angle);
    }
    for (size_t k = 0; k < plan->half; k++) {
        size_t place = 0, digits = k, span = plan->half;
        for (; span >= 4; span /= 4, digits /= 4) place += digits % 4 * (span / 4);
        plan->place[k] = (uint16_t)(place + digits);
    }
    return 0;
}
