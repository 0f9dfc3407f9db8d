#include "engine/inlet.h"

#include <math.h>

static void count_in(jg_inlet *inlet, const double *t, size_t n, double on_s) {
    if (!inlet->count) inlet->first = t[0];
    inlet->newest = t[n - 1];
    inlet->count += n;
    inlet->pushed += n;
    inlet->on_s += on_s;
}

size_t jg_inlet_account(jg_inlet *inlet, const double *t, size_t n) {
    if (!n) return 0;
    double previous = inlet->count ? inlet->newest : t[0], on_s = 0;
    for (size_t i = 0; i < n; i++) {
        double step = t[i] - previous;
        if (!(fabs(t[i]) < JG_LATEST_S) || step < 0) return i;
        on_s += step < inlet->awake_s ? step : inlet->awake_s;
        previous = t[i];
    }
    count_in(inlet, t, n, on_s);
    return n;
}

/* Returns the values as float32, where they lie or else in `spare`; or NULL if one is not below `largest`. */
static const float *as_floats(const void *values, jg_number_type type, size_t n, float largest, float *spare) {
    int bad = 0;
    if (type == JG_FLOAT32) {
        const float *floats = values;
        for (size_t i = 0; i < n; i++) bad |= !(fabsf(floats[i]) < largest);
        return bad ? NULL : floats;
    }
    if (type == JG_INT16) {
        for (size_t i = 0; i < n; i++) spare[i] = ((const int16_t *)values)[i] * (1.0f / 32768);
        return spare;
    }
    const double *wide = values;
    for (size_t i = 0; i < n; i++) bad |= !(fabs(wide[i]) < largest);
    for (size_t i = 0; i < n && !bad; i++) spare[i] = (float)wide[i];
    return bad ? NULL : spare;
}

/* Evenly timed readings follow on, so their times need no check. */
static int time_evenly(jg_inlet *inlet, size_t n, double *t) {
    if (!inlet->count || !(inlet->rate > 0)) return 0;
    double since = (double)(inlet->count - inlet->stamped);
    for (int i = 0; i < (int)n; i++) t[i] = inlet->stamp + (since + i) / inlet->rate;
    if (t[0] < inlet->newest) return 0;
    double first_step = fmin(t[0] - inlet->newest, inlet->awake_s);
    count_in(inlet, t, n, first_step + (double)(n - 1) * fmin(1 / inlet->rate, inlet->awake_s));
    return 1;
}

int jg_inlet_append(jg_inlet *inlet, jg_ring *ring, const void *values, jg_number_type type, const double *t,
                    size_t n) {
    float converted[JG_SMALL_PUSH];
    double times[JG_SMALL_PUSH];
    size_t count = n * (ring->row_bytes / sizeof(float));
    if (!count || count > JG_SMALL_PUSH || jg_ring_count(ring) + n > ring->capacity) return 0;
    const float *floats = as_floats(values, type, count, inlet->largest, converted);
    if (!floats) return 0;
    if (t ? jg_inlet_account(inlet, t, n) < n : !time_evenly(inlet, n, times)) return 0;
    jg_ring_write(ring, t ? t : times, floats, n);
    return 1;
}
