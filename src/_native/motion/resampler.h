/* resampler.h: unevenly timed samples to 32 Hz, or to the rate that a model names.
 *
 * The output is the exact convolution of a low-pass kernel with the straight lines between the samples. Such a
 * signal is a sum of ramps, one at each sample, so a sample adds its change of slope times a tabulated, twice
 * integrated kernel. The cost is the same for any rate or jitter, and nothing is fitted. */
#pragma once
#include "common/base.h"

#define JG_MOTION_RATE 32
#define JG_MOTION_FRAME 128
#define JG_TICKS 128 /* times are rounded to this fraction of an output step */
#define JG_RAMP_LENGTH 32
#define JG_RAMP_CENTRE 14
#define JG_LONGEST_STEP_S JG_FULL_OR_SMALL(4, 2) /* the largest max_step_s, at JG_MOTION_RATE */
#define JG_RESAMPLER_LEAD 8                      /* outputs before a run's first sample, which are dropped */
#define JG_RESAMPLER_ROOM (JG_MOTION_FRAME + JG_LONGEST_STEP_S * JG_MOTION_RATE + 32)
#define JG_WINDOW_OUTPUTS 24
/* Samples that a caller may check at a time; the resampler fetches that far ahead. */
#define JG_SLICE JG_FULL_OR_SMALL(1024, 16)

/* row[phase][m] is the filtered ramp at m - JG_RAMP_CENTRE - phase / JG_TICKS output steps from its corner. */
typedef struct {
    JG_ALIGNED float row[JG_TICKS][JG_RAMP_LENGTH];
} jg_ramp_table;

/* One per stream; all zeros is a fresh stream. A run is a stretch of samples with no gap. */
typedef struct {
    int running;
    double rate;                        /* outputs a second */
    ptrdiff_t piece;                    /* how many are handed on at a time */
    double origin, newest;              /* the times of the run's first and last sample */
    int64_t tick, block;                /* the last sample's place, and window's first block of 8 outputs */
    float value[3], slope[3];           /* of the line that ends at the last sample; per output step */
    float window[3][JG_WINDOW_OUTPUTS]; /* outputs that later samples still change */
    int64_t taken;                      /* outputs of this run already dropped from `out` */
    ptrdiff_t ready;                    /* final outputs in `out`, after the lead */
    size_t phase;                       /* under a fixed filter, the next sample's place in its period */
    uint64_t repeats;                   /* samples skipped for sharing a tick with the one before */
    float out[3][JG_RESAMPLER_ROOM];
} jg_resampler;

/* Up to a frame of outputs, valid during the call. */
typedef struct {
    const float *axis[3];
    size_t count; /* a whole piece, or fewer (even none) exactly when the run ends here */
    double start; /* the first one's time */
    int opens_run;
    float input_rate; /* samples a second that went into them */
} jg_stretch;

typedef void jg_stretch_sink(void *context, const jg_stretch *stretch);
