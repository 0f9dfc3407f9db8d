/* frames.h: JG_LANES accelerometer frames on their way through projection and features. */
#pragma once
#include "motion/range.h"
#include "motion/resampler.h"

/* Where each group starts in a frame's feature vector. model/feature_names.c names every entry. */
enum {
    JG_PAPER_AT = 0,     /* 12 of the vertical signal, then 12 of the horizontal */
    JG_EXTENDED_AT = 24, /* spectra, coupling, periodicity and waveform */
    JG_CONTEXT_AT = 99,  /* the turn since the last frame, and the input's rate */
    JG_RECENT_AT = 101,  /* means and changes over the frames before */
    JG_SENSOR_AT = 142,  /* how slow the input is, and whether it comes from a wrist */
    JG_MOTION_FEATURES = 144,
};
#define JG_BANDS 14 /* of each side's spectrum, among the extended features */

typedef struct {
    JG_ALIGNED jg_lanes raw[3 * JG_MOTION_FRAME];
    size_t sample_step, axis_step; /* raw[sample * sample_step + axis * axis_step] */
    JG_ALIGNED jg_lanes mean[3];   /* the estimate of gravity */
    jg_lanes up[3];                /* the unit vector projected on */
    jg_lanes heavy;                /* how many samples are over JG_HEAVY_G */
    jg_lanes falling;              /* the longest run of samples under JG_FREE_FALL_G */
    jg_lanes vertical[JG_MOTION_FRAME], horizontal[JG_MOTION_FRAME];
    jg_lanes feature[JG_CONTEXT_AT];
} jg_motion_frames;
