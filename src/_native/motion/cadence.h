/* cadence.h: follows the rate of steps with a bank of resonators, and filters the signal at that rate.
 *
 * A swinging arm or leg is often stronger at the stride's rate than at the step's, and a heel strike at twice the
 * step's. So each candidate is judged with its whole family: half, one and a half, and twice its rate.
 * A slow walk has the rate of another walk's strides, but is much fainter, so the effort sets the likely rates. */
#pragma once
#include "common/base.h"

#define JG_STEP_RATE 16     /* Hz, of the signal here */
#define JG_STEP_BLOCK 8     /* samples that are taken at a time */
#define JG_RESONATORS 24    /* seven to an octave */
#define JG_CADENCES 20      /* those of them that can be the rate of steps: 34 to 220 a minute */
#define JG_STEP_DELAY 16    /* samples that the resonators see past the block that is filtered */
#define JG_WAVELET_REACH 15 /* samples each way */
#define JG_STEP_HISTORY 40  /* samples: the block, the delay, and what the filter needs before them */
#define JG_STEP_BLOCKS 8    /* in a frame */
#define JG_HEIGHTS JG_FULL_OR_SMALL(16, JG_STEP_BLOCK + 2)

/* Each resonator is two equal poles in a row. A block's effect on both is worked out beforehand. */
typedef struct {
    JG_ALIGNED float turn_re[JG_RESONATORS];
    float turn_im[JG_RESONATORS];
    JG_ALIGNED float input[JG_STEP_BLOCK][2][2][JG_RESONATORS]; /* [sample][pole][real, imaginary] */
    float carry;                                                /* from the first pole to the second */
} jg_resonators;

typedef struct {
    float history[JG_STEP_HISTORY];
    float re[2][JG_RESONATORS], im[2][JG_RESONATORS];
} jg_cadence_channel;

/* One per run of samples. It starts as zeros, with `channels` set and each history full of the first sample. */
typedef struct {
    size_t channels; /* 1 for the acceleration's length; 3 for its axes, where it has no gravity */
    jg_cadence_channel channel[3];
    float power[JG_RESONATORS];
    float energy;                    /* g squared: the recent variance */
    float lasting_energy;            /* the same, but slow to fall, so that it outlasts the lull in a slow step */
    float covariance[3][3], axis[3]; /* of the filtered axes, and their direction of most movement */
    int band;
} jg_cadence;

/* The block that ended JG_STEP_DELAY samples ago, filtered so that a step leaves one peak. */
typedef struct {
    float height[JG_HEIGHTS]; /* g; with a sample more at each end, and then padding */
    float hz;
    float amplitude; /* g, of the rhythm at that rate */
    float energy;    /* g squared: the signal's recent variance */
    bool moves;      /* if not, all is still, and only the energy is written */
} jg_rhythm;

/* A frame of each channel, at JG_STEP_RATE. */
typedef float jg_step_signal[3][JG_STEP_BLOCKS * JG_STEP_BLOCK];
