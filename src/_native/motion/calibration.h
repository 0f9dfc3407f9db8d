/* calibration.h: the gain and offset of each axis that put resting readings on the 1 g sphere.
 * The linear estimate of Lu et al. 2010, section 3.1.1, is the start of a robust Gauss-Newton fit. */
#pragma once
#include "motion/poses.h"

typedef enum { JG_FITTED, JG_TOO_FEW_POSES, JG_POSES_TOO_ALIKE, JG_POSES_OFF_SPHERE } jg_fit_status;

/* Writes `out` only if it returns JG_FITTED. */
jg_fit_status jg_calibration_fit(const jg_poses *poses, jg_calibration *out);
