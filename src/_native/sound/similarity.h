/* similarity.h: reuses the last classification while the sound stays alike (Lu et al. 2010, section 3.2.4). */
#pragma once
#include "common/classifier.h"

/* One per stream. All zeros is a fresh stream. */
typedef struct {
    int known;
    float x[JG_MAX_INPUTS], score[JG_MAX_LABELS + 1];
} jg_similarity;

/* 1 minus the cosine of the angle between a and b; 1 if either has no length. */
float jg_cosine_distance(const float *a, const float *b, size_t n);

/* Like jg_classifier_score, unless x is within `distance` of the last row classified: then it repeats
 * that row's scores and returns 1. */
int jg_score_unless_similar(jg_similarity *s, float distance, const jg_classifier *c, const float *x, float *score);
