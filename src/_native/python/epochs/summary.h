/* summary.h: what a study keeps of each epoch of raw acceleration: ENMO, MAD, and each axis's mean and spread. */
#pragma once
#include <stddef.h>

#include "common/vectors.h"

typedef struct {
    double epoch_s;   /* epochs start at whole multiples of it */
    double max_gap_s; /* a longer step between samples is unrecorded time */
    float gain[3];    /* g = gain * reading + offset */
    float offset[3];
    jg_vectors vectors;
} jg_epoch_settings;

/* Accelerations are in g. */
typedef struct {
    double first, last; /* the times of its first and last samples */
    float gap_s;        /* unrecorded time between them */
    float count;        /* samples */
    float enmo;         /* the mean of max(length - 1, 0) */
    float mad;          /* the mean distance of the length from its mean */
    float mean[3], variance[3], low[3], high[3];
} jg_epoch;

/* Summarises the epoch that holds t[0], from the n >= 1 samples on offer, and returns how many of them it holds, at
 * least 1. xyz has three values a sample, and `scratch` has room for n. Times that go back or are not finite give
 * meaningless summaries, and a value that is not finite makes `mad` NaN. The result depends on the epoch's samples
 * alone, so a caller that hands over whole epochs gets the same bits from any chunking. Never allocates. */
size_t jg_summarise_epoch(const jg_epoch_settings *settings, const float *xyz, const double *t, size_t n,
                          float *scratch, jg_epoch *out);
