/* levels.h: how strong the movement is, to draw behind its labels. */
#pragma once
#include "motion/resampler.h"

#define JG_LEVEL_SAMPLES 64 /* 2 s */

/* Appends a row for each whole JG_LEVEL_SAMPLES of a stretch in g at JG_MOTION_RATE. */
void jg_measure_levels(const jg_stretch *stretch, jg_level_rows *out);
