/* physics.h: features that tell what made a sound: a motor's steady tones, a basin's resonances, bubbles and drops,
 * bands that move together, and what has stayed the same since the window before. */
#pragma once
#include "sound/texture.h"

#define JG_STEADY_BINS 240 /* of the mean log spectrum; phones and codecs cut the spectrum near the last of them */
#define JG_FLICKER_LAGS 4  /* 0, 1, 2 and 4 bins */
#define JG_PITCH_RANGES 5  /* from about 800 down to 60 Hz */
#define JG_CRACKLE_BANDS 3 /* the envelope's rough bands, but for the lowest */
#define JG_MOVING_GROUPS 4 /* of mel bands */

/* Where each part starts. model/feature_names.c names every entry. Those that are logarithms come first. */
enum {
    JG_TONE_POWER_AT = 0,
    JG_TONE_PEAK_AT = JG_TONE_POWER_AT + JG_FINE_BANDS,
    JG_RESONANCE_POWER_AT = JG_TONE_PEAK_AT + JG_FINE_BANDS,
    JG_RESONANCE_PEAK_AT = JG_RESONANCE_POWER_AT + JG_FINE_BANDS,
    JG_FLICKER_AT = JG_RESONANCE_PEAK_AT + JG_FINE_BANDS,
    JG_MOVEMENT_AT = JG_FLICKER_AT + JG_FINE_BANDS,
    JG_CRACKLE_AT = JG_MOVEMENT_AT + JG_MOVING_GROUPS, /* the means, then the means by energy */
    JG_TONE_BIN_AT = JG_CRACKLE_AT + 2 * JG_CRACKLE_BANDS,
    JG_LEVEL_STEP_AT,
    JG_COLOUR_STEP_AT,
    JG_PHYSICS_LOGARITHMS,
    JG_FINE_SKEW_AT = JG_PHYSICS_LOGARITHMS,
    JG_FLICKER_WIDTH_AT = JG_FINE_SKEW_AT + JG_FINE_BANDS,                        /* [lag][band] */
    JG_TOGETHER_AT = JG_FLICKER_WIDTH_AT + (JG_FLICKER_LAGS - 1) * JG_FINE_BANDS, /* [distance][group] */
    JG_PITCH_RANGES_AT = JG_TOGETHER_AT + 3 * JG_MOVING_GROUPS,                   /* by loudness, then the most */
    JG_FOLLOWS_AT = JG_PITCH_RANGES_AT + 2 * JG_PITCH_RANGES,
    JG_TONES_KEPT_AT,                             /* under and over 1125 Hz */
    JG_RESONANCES_KEPT_AT = JG_TONES_KEPT_AT + 2, /* the same */
    JG_PHYSICS_FEATURES = JG_RESONANCES_KEPT_AT + 2
};

/* Each frame's part in a window's means, for one batch. Each kind sums to 1 over the window; spare lanes have 0. */
typedef struct {
    jg_lanes even, loud;
    jg_lanes after_another; /* even among the frames that follow one in their own group */
} jg_frame_weights;

/* What the texture's kernels gather on their way through a window, each lane from its own frames. Starts as zeros. */
typedef struct {
    JG_ALIGNED jg_lanes level[JG_STEADY_BINS];        /* the log spectrum */
    jg_lanes flicker[JG_FLICKER_LAGS][JG_FINE_BANDS]; /* products of the fine structure's changes at nearby bins */
    jg_lanes cube[JG_FINE_BANDS];                     /* of the fine structure */
    jg_lanes pitch_loud[JG_PITCH_RANGES], pitch_most[JG_PITCH_RANGES];
    jg_lanes kurtosis[JG_CRACKLE_BANDS], loud_kurtosis[JG_CRACKLE_BANDS], energy[JG_CRACKLE_BANDS]; /* of each 8 ms */
#if JG_LANES == 1
    jg_lanes fine[4][JG_STEADY_BINS]; /* of the three frames before, which have no lanes to lie in, and then the newest */
#endif
} jg_physics_sums;

/* A window's mean log spectrum, parted by how wide its peaks are. All zeros is no window. */
typedef struct {
    JG_ALIGNED float tones[JG_STEADY_BINS]; /* up to about 100 Hz wide */
    float resonances[JG_STEADY_BINS];       /* up to about 400 Hz wide */
    float colour[JG_STEADY_BINS];           /* the rest */
    float log_power;
    int known;
} jg_steady_spectrum;
