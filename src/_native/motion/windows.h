/* windows.h: JG_LANES windows of a model's own rate and length, on their way through filters and features.
 * model/feature_names.c names every feature. */
#pragma once
#include "motion/range.h"
#include "common/base.h"

#define JG_WINDOW_MIN 64
#define JG_WINDOW_MAX 512
#define JG_WINDOW_FEATURES 91 /* of the largest family */
#define JG_WAVELET_LEVELS 4
#define JG_LONGEST_SPAN 15

typedef enum { JG_YANG, JG_VO, JG_GARAKANI } jg_family;

typedef struct {
    jg_family family;
    double rate;
    size_t length, hop; /* samples in a window, and from one to the next */
    size_t shortest;    /* the fewest unused samples at the end of a run that still make a window */
    float step;         /* g; the de-jitter filter rounds to this, unless it is 0, */
    size_t span;        /* and then averages so many samples, an odd number */
    size_t levels;      /* of db6 detail to remove */
} jg_framing;

typedef struct {
    JG_ALIGNED jg_lanes axis[3][JG_WINDOW_MAX];
    size_t length;
    int spectral;                /* whether to compute the features that need a transform; else they are stale */
    JG_ALIGNED jg_lanes mean[3]; /* before filtering */
    jg_lanes heavy;              /* how many samples are over 4 g */
    jg_lanes falling;            /* the longest run of samples under JG_FREE_FALL_G */
    jg_lanes feature[JG_WINDOW_FEATURES];
    jg_lanes work[3][JG_WINDOW_MAX];
} jg_motion_windows;

JG_INLINE size_t jg_feature_count(const jg_framing *f) {
    return f->family == JG_YANG ? 24 : f->family == JG_VO ? 91 : 72;
}

/* Whether a feature needs the transform. */
JG_INLINE bool jg_is_spectral(const jg_framing *f, size_t column) {
    if (f->family == JG_VO) return column >= 11;
    if (f->family == JG_GARAKANI) return column % 24 >= 5; /* of each axis */
    return column == 5 || column == 6 || column == 12 || column == 13 || column == 20 || column == 21;
}

/* Shorter windows are padded with zeros. */
JG_INLINE size_t jg_transform_length(const jg_framing *f) { return f->family == JG_YANG ? 512 : 256; }

/* Vo's features describe four fifths of a window, from its first footfall on. */
JG_INLINE size_t jg_described_length(const jg_framing *f, size_t length) {
    return f->family == JG_VO ? length - length / 5 : length;
}

/* The kernels trust a framing that passes this. */
JG_INLINE int jg_framing_fits(const jg_framing *f) {
    return f->rate >= 8 && f->rate <= 128 && f->length <= JG_WINDOW_MAX && f->length % 4 == 0 &&
           jg_described_length(f, f->length) <= jg_transform_length(f) && f->hop >= 1 && f->hop <= f->length &&
           f->length >= JG_WINDOW_MIN && f->shortest >= f->length / 2 && f->shortest <= f->length && f->span % 2 == 1 &&
           f->span <= JG_LONGEST_SPAN && f->levels <= JG_WAVELET_LEVELS && (f->step == 0 || f->step >= 1e-4f);
}
