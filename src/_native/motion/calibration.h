/* calibration.h: the gain and offset of each axis that put resting readings on the 1 g sphere.
 * The linear estimate of Lu et al. 2010, section 3.1.1, is the start of a robust Gauss-Newton fit. */
#pragma once
#include "motion/poses.h"

typedef enum { JG_FITTED, JG_TOO_FEW_POSES, JG_POSES_TOO_ALIKE, JG_POSES_OFF_SPHERE } jg_fit_status;

/* The caller sets the first two fields. */
typedef struct {
    double reading[3];
    double trust; /* its weight among the others, above 0 */
    double weight, residual;
} jg_fit_pose;

/* Uses the poses as its working memory, and leaves them changed. Writes `out` only if it returns JG_FITTED. */
jg_fit_status jg_calibration_fit_poses(jg_fit_pose *poses, size_t count, jg_calibration *out);

/* The same for a stream's set, which it leaves as it is. */
jg_fit_status jg_calibration_fit(const jg_poses *poses, jg_calibration *out);
