/* window.h: the features of a classification window, each group computed only when it is first asked for. */
#pragma once
#include "simd/kernels.h"

/* Where each group starts in a window's feature vector. model/feature_names.c names every entry. */
enum {
    JG_SHAPE_AT = 0, /* the low-energy rate, then the means and the variances of the five spectral features */
    JG_MFCC_AT = 11, /* the means, then the variances */
    JG_TEXTURE_AT = 37,
    JG_PHYSICS_AT = JG_TEXTURE_AT + JG_TEXTURE_FEATURES,
    JG_SOUND_FEATURES = JG_PHYSICS_AT + JG_PHYSICS_FEATURES,
};

enum {
    JG_WANT_SHAPE = 1,
    JG_WANT_MFCC = 2,
    JG_WANT_TEXTURE = 4,
    JG_WANT_PHYSICS = 8,
    JG_WANT_CHANGE = 16, /* the flux and the relative entropy, which lie among the shape group */
    JG_WANT_BANDS = 32,  /* no feature, but what the texture will need from the pass over the samples */
    JG_WANT_ALL_SOUND = 63,
    JG_LOOKING_BACK = JG_WANT_PHYSICS | JG_WANT_CHANGE, /* these compare a window with the one before */
};

/* The groups that are needed for a feature. */
unsigned jg_sound_groups_for(size_t column);

/* What the features of one stream share. Only the last three fields change. */
typedef struct {
    const jg_kernels *kernels;
    jg_fft_plan plan;
    jg_mel_bank bank;
    const jg_texture_plans *texture;
    jg_spectrum_history history;
    jg_steady_spectrum steady[2]; /* of the last window, and room for the next one's */
    size_t last_steady;
} jg_sound_analyser;

/* For an analyser of all zeros. Whoever wants the texture also gives it those plans. */
void jg_analyser_init(jg_sound_analyser *analyser, const jg_kernels *kernels);

/* The caller fills the first three fields and sets `computed` to 0. */
typedef struct {
    size_t count; /* admitted frames, at least 4 when features are asked for */
    const float *frame[JG_WINDOW_FRAMES];
    float rms[JG_WINDOW_FRAMES];
    unsigned computed;
    float feature[JG_SOUND_FEATURES];
    jg_frame_weights weights[JG_WINDOW_BATCHES];
    jg_sound_frames batch[JG_WINDOW_BATCHES];
} jg_sound_window;

/* Makes sure that the wanted groups are in w->feature. The shape group always is. A window's first call must include
 * jg_wanted_first of all that its later calls will want. */
void jg_window_describe(jg_sound_window *w, jg_sound_analyser *analyser, unsigned wanted);

/* What cannot wait until a stage asks: the groups that look back need every window, even one that an earlier stage
 * claims, and the samples are read only once. */
JG_INLINE unsigned jg_wanted_first(unsigned wanted) {
    return (wanted & JG_LOOKING_BACK) | (wanted & JG_WANT_TEXTURE ? JG_WANT_BANDS : 0);
}

/* The next window follows no other. */
void jg_analyser_forget(jg_sound_analyser *analyser);

/* Writes out[frames][JG_FRAME_FEATURES] for consecutive frames, using f as scratch.
 * Returns 0, or -1 if a sample was not finite or was huge. */
int jg_sound_frame_features(jg_sound_analyser *analyser, const float *samples, size_t frames, jg_sound_frames *f,
                            float *out);
