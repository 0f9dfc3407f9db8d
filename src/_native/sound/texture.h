/* texture.h: what the paper's features miss about a window: rhythm and crackle, harmonics, and how bands move. */
#pragma once
#include "sound/frames.h"

#define JG_WINDOW_FRAMES 20
#define JG_FRAME_GROUP 8 /* a frame is compared only with those before it in its own group of so many */
#define JG_WINDOW_BATCHES ((JG_WINDOW_FRAMES + JG_LANES - 1) / JG_LANES)
#define JG_ENVELOPE_LENGTH 256 /* a window's steps, padded for the transform */
#define JG_CEPSTRUM_LENGTH 128 /* bins, up to 2 kHz */
#define JG_FINE_BANDS 4
#define JG_MOVING_BANDS (JG_MELS / 2)

#define JG_ENVELOPES (2 * JG_ROUGH_BANDS) /* the rough bands in log2 units, then the same as amplitudes */

/* Of an envelope. */
enum {
    JG_SPREAD,
    JG_SKEW,
    JG_TOP,
    JG_BOTTOM,
    JG_ROUGHNESS,
    JG_ATTACK,
    JG_BEAT,
    JG_RHYTHM,
    JG_ENVELOPE_FEATURES = JG_RHYTHM + 7
};

/* Of a frame's fine structure: its log spectrum less the local mean. */
enum {
    JG_RIPPLE = 0,                   /* a band's mean square */
    JG_LASTING = JG_FINE_BANDS,      /* its mean product with the frame before; not valid in a group's first */
    JG_ENDURING = 2 * JG_FINE_BANDS, /* and with the third frame before; not valid in its first three */
    JG_VOICING = 3 * JG_FINE_BANDS,  /* log2 of the cepstrum's peak */
    JG_PITCH,                        /* log2 of that peak's period */
    JG_FINE_FEATURES
};

/* Where each part starts. model/feature_names.c names every entry. */
enum {
    JG_HARMONICS_AT = JG_ENVELOPE_FEATURES * JG_ENVELOPES,
    JG_BANDS_AT = JG_HARMONICS_AT + 5 * JG_FINE_BANDS + 7,
    JG_TEXTURE_FEATURES = JG_BANDS_AT + 5 * JG_MOVING_BANDS
};

/* Read-only once made. Both always use the built-in transform. */
typedef struct {
    jg_fft_plan envelope, cepstrum;
} jg_texture_plans;

void jg_texture_plans_init(jg_texture_plans *plans);

/* Each sums up `count` frames, at least 4, into its part of out[JG_TEXTURE_FEATURES]. `weight` sums to 1. */
void jg_summarise_harmonics(jg_lanes fine[][JG_FINE_FEATURES], const float *weight, size_t count, float *out);
void jg_summarise_bands(const jg_sound_frames *batch, const float *weight, size_t count, float *out);
