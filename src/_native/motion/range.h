/* range.h: tells samples that cannot be ordinary movement in g. */
#pragma once
#include "common/base.h"

#define JG_HEAVY_G 4.0f
#define JG_FREE_FALL_G 0.3f
#define JG_FREE_FALL_S 0.36 /* a drop of 0.6 m; a sprinter's flight is shorter */
#define JG_NOT_IN_G_MESSAGE                                                                                            \
    "xyz stays above 4 g throughout, so it is not in g; divide m/s\xc2\xb2 by 9.80665, or give a calibration for raw " \
    "counts"

typedef enum {
    JG_IN_RANGE,
    JG_SHAKEN,    /* mostly over JG_HEAVY_G */
    JG_STUCK,     /* one axis stays at the end of its range while another moves */
    JG_WRONG_UNIT /* over JG_HEAVY_G even on average */
} jg_range;

/* Judges n samples in g from their mean and how many are over JG_HEAVY_G. Each axis starts `stride` floats after
 * the one before. The samples are read only if the mean is too large to be gravity. */
jg_range jg_judge_range(const float *samples, size_t n, size_t stride, const float mean[3], float heavy);

/* How the frames of a stream were judged. */
typedef struct {
    uint64_t ordinary, shaken, stuck, wrong_unit;
} jg_range_tally;

/* Whether the stream as a whole is not in g. One ordinary frame settles that it is. */
int jg_stream_is_not_in_g(const jg_range_tally *tally, int has_ended);
