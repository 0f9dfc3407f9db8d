#include "motion/recent.h"

#include <math.h>
#include <string.h>

#include "simd/vec_portable.h"

/* The features from JG_RECENT_AT are named after these, in this order. */
static const uint8_t followed[JG_FOLLOWED] = {24, 25, 35, 37, 99, 70, 92, 55, 59, 63, 77, 80, 74, 96, 28, 29};
static const uint8_t first_band[2] = {55, 77};
static const float fading[3] = {1 - 4.0f / 12, 1 - 4.0f / 40, 1 - 4.0f / 20}; /* means over 12, 40 and 20 s */

/* Writes the new means to `out` too. */
JG_INLINE void blend(float *mean, const float *now, float gain, float *out) {
    for (size_t i = 0; i < JG_FOLLOWED; i += JG_LANES) {
        vec before = v_load(mean + i);
        vec after = v_add(before, v_mul(v_sub(v_load(now + i), before), v_set(gain)));
        v_store(mean + i, after);
        v_store(out + i, after);
    }
}

static void measure_changes(jg_recent *recent, const float *features, float change[JG_CHANGES]) {
    for (size_t side = 0; side < 2; side++) {
        const float *bands = features + first_band[side];
        float level = features[JG_EXTENDED_AT + side];
        float total = 0;
        for (size_t i = 0; i < JG_BANDS; i++) total += fabsf(bands[i] - recent->bands[side][i]);
        change[side] = recent->frames ? fabsf(level - recent->level[side]) : 0;
        change[2 + side] = recent->frames ? total * (1.0f / JG_BANDS) : 0;
        recent->level[side] = level;
        memcpy(recent->bands[side], bands, sizeof recent->bands[side]);
    }
}

void jg_recent_describe(jg_recent *recent, double start, double end, float features[JG_MOTION_FEATURES]) {
    if (start - recent->end > JG_RECENT_MEMORY_S) *recent = (jg_recent){0};
    float now[JG_FOLLOWED];
    float change[JG_CHANGES];
    for (size_t i = 0; i < JG_FOLLOWED; i++) now[i] = features[followed[i]];
    measure_changes(recent, features, change);
    for (size_t i = 0; i < 3; i++) recent->weight[i] = recent->weight[i] * fading[i] + 1;
    float *out = features + JG_RECENT_AT;
    for (size_t i = 0; i < 2; i++) blend(recent->mean[i], now, 1 / recent->weight[i], out + i * JG_FOLLOWED);
    float gain = 1 / recent->weight[2];
    for (size_t i = 0; i < JG_CHANGES; i++) recent->mean_change[i] += (change[i] - recent->mean_change[i]) * gain;
    recent->frames++;
    recent->end = end;

    out += 2 * JG_FOLLOWED;
    memcpy(out, change, sizeof change);
    memcpy(out + JG_CHANGES, recent->mean_change, sizeof recent->mean_change);
    out[2 * JG_CHANGES] = 1 / recent->frames;
}
