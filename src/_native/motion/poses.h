/* poses.h: a bounded set of the readings that a device gave at rest, spread over the directions seen. */
#pragma once
#include "motion/resampler.h"

#define JG_MAX_POSES JG_FULL_OR_SMALL(64, 32)
#define JG_FOUND_STILLNESS 0.03 /* for poses that nobody held on purpose */
#define JG_STILL_FRAME 64       /* samples at 32 Hz */

typedef struct {
    double reading[3];
    double frames; /* still frames averaged into it */
} jg_pose;

/* One per device. Zero it, then set `stillness`. */
typedef struct {
    double stillness; /* a still frame's deviation on each axis is under this share of its mean's length */
    size_t count;
    jg_pose pose[JG_MAX_POSES + 1];
} jg_poses;

/* Looks for still frames in the stretch. Returns whether the set changed enough to be worth fitting again. */
int jg_poses_observe(jg_poses *poses, const jg_stretch *stretch);
