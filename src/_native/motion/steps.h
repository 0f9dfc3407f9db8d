/* steps.h: finds footfalls in the 32 Hz stream.
 *
 * A wavelet at the cadence leaves one peak a step, whatever overtones the pocket or the arm adds. Peaks count once a
 * few have come in rhythm, and then so do the ones that led up to it. */
#pragma once
#include "simd/kernels.h"

#define JG_HELD_STEPS 16

typedef struct {
    double time;
    float cadence;
} jg_step;

/* A step past the capacity is counted but not written. */
JG_INLINE void jg_append_step(jg_step_rows *rows, jg_step step) {
    size_t at = rows->count++;
    if (at >= rows->capacity) return;
    rows->time[at] = step.time;
    rows->cadence[at] = step.cadence;
}

/* From so many samples at JG_MOTION_RATE, among which peaks are over 4 apart. */
JG_INLINE size_t jg_most_footfalls(size_t samples) { return samples / 4 + JG_HELD_STEPS; }

/* All zeros is a fresh run of samples. */
typedef struct {
    double origin, seconds;
    int64_t samples; /* at JG_STEP_RATE */
    float input_rate;
    float last[3]; /* each channel's newest value at 32 Hz */
    jg_cadence cadence;
    int peaks, in_rhythm, walking; /* of the current bout */
    double before[2];              /* the times of its last two peaks, from the origin */
    size_t held_count;
    jg_step held[JG_HELD_STEPS];
} jg_step_state;

/* One per stream, used by one thread at a time. */
typedef struct {
    const jg_kernels *kernels;
    int has_gravity;
    jg_step_rows *out;
    jg_step_state state;
} jg_step_finder;

/* Ends the run, as a gap would. The next stretch opens another. */
void jg_steps_interrupt(jg_step_finder *finder);

/* A jg_stretch_sink for a jg_step_finder, of samples in g. Never allocates. */
void jg_steps_observe(void *finder, const jg_stretch *stretch);
