/* frames.h: up to JG_LANES accelerometer frames on their way through projection and features. */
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

typedef float jg_frame_samples[3][JG_MOTION_FRAME]; /* in g, by axis */

typedef struct {
    float mean[3]; /* the estimate of gravity */
    float up[3];   /* the unit vector projected on */
    float heavy;   /* how many samples are over JG_HEAVY_G */
    bool falls;    /* whether they stay under JG_FREE_FALL_G for JG_FREE_FALL_S */
} jg_orientation;

/* The caller fills the first two fields. */
typedef struct {
    JG_ALIGNED jg_frame_samples samples[JG_LANES];
    size_t count;
    jg_orientation orientation[JG_LANES];
    JG_ALIGNED float feature[JG_LANES][JG_MOTION_FEATURES];
} jg_motion_frames;
