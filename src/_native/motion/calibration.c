#include "motion/calibration.h"

#include <math.h>
#include <string.h>

enum { UNKNOWNS = 6 };
#define PLAUSIBLE_LENGTH 1.4 /* a pose this much longer or shorter than the median is no resting reading */
#define LEAST_SPREAD 0.001   /* g: the residuals' scale is never taken as smaller */
#define OUTLIER_SPREADS 5
#define WORST_DILUTION 4 /* how much a pose's error may be magnified in a parameter; six faces give 0.7 */
#define WORST_ERROR 0.02
#define MOST_TRUSTED_FRAMES 8

typedef struct {
    jg_fit_pose *pose; /* with readings scaled to a median length of 1 */
    size_t count;
    double gain[3], offset[3];
} problem;

/* Of the residuals' sizes. Each that could still be the median is ranked, which narrows the range and needs no copy. */
static double median(const problem *p) {
    double low = -1, high = INFINITY;
    for (size_t n = 0; n < p->count; n++) {
        double size = fabs(p->pose[n].residual);
        if (size <= low || size >= high) continue;
        size_t smaller = 0;
        for (size_t other = 0; other < p->count; other++) smaller += fabs(p->pose[other].residual) < size;
        if (smaller <= p->count / 2) low = size;
        else high = size;
    }
    return low;
}

/* In place, for a positive definite matrix. Returns 0 if it is singular. */
static int invert(double m[UNKNOWNS][UNKNOWNS]) {
    for (int k = 0; k < UNKNOWNS; k++) {
        double pivot = m[k][k];
        if (!(pivot > 1e-9)) return 0;
        m[k][k] = 1;
        for (int j = 0; j < UNKNOWNS; j++) m[k][j] /= pivot;
        for (int i = 0; i < UNKNOWNS; i++) {
            if (i == k) continue;
            double factor = m[i][k];
            m[i][k] = 0;
            for (int j = 0; j < UNKNOWNS; j++) m[i][j] -= factor * m[k][j];
        }
    }
    return 1;
}

/* Finds the residuals, the gradient and the inverse of the normal matrix at the current estimate. */
static int linearise(problem *p, double gradient[UNKNOWNS], double inverse[UNKNOWNS][UNKNOWNS]) {
    memset(gradient, 0, UNKNOWNS * sizeof *gradient);
    memset(inverse, 0, UNKNOWNS * sizeof *inverse);
    for (jg_fit_pose *pose = p->pose; pose < p->pose + p->count; pose++) {
        double g[3], slope[UNKNOWNS];
        for (int axis = 0; axis < 3; axis++) g[axis] = p->gain[axis] * pose->reading[axis] + p->offset[axis];
        double length = sqrt(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]) + 1e-12;
        for (int axis = 0; axis < 3; axis++) {
            slope[3 + axis] = g[axis] / length;
            slope[axis] = slope[3 + axis] * pose->reading[axis];
        }
        pose->residual = length - 1;
        for (int i = 0; i < UNKNOWNS; i++) {
            gradient[i] += pose->weight * slope[i] * pose->residual;
            for (int j = 0; j < UNKNOWNS; j++) inverse[i][j] += pose->weight * slope[i] * slope[j];
        }
    }
    return invert(inverse);
}

/* From unit gains and no offsets, the first step is the paper's estimate. */
static int descend(problem *p, int steps) {
    double gradient[UNKNOWNS], inverse[UNKNOWNS][UNKNOWNS];
    for (; steps > 0; steps--) {
        if (!linearise(p, gradient, inverse)) return 0;
        for (int axis = 0; axis < 3; axis++)
            for (int j = 0; j < UNKNOWNS; j++) {
                p->gain[axis] -= inverse[axis][j] * gradient[j];
                p->offset[axis] -= inverse[3 + axis][j] * gradient[j];
            }
    }
    return 1;
}

static double spread(const problem *p) { return fmax(1.4826 * median(p), LEAST_SPREAD); }

static int fit_robustly(problem *p) {
    if (!descend(p, 4)) return 0;
    for (int round = 0; round < 12; round++) {
        double scale = 2 * spread(p);
        for (jg_fit_pose *pose = p->pose; pose < p->pose + p->count; pose++)
            pose->weight = pose->trust / (1 + pose->residual * pose->residual / (scale * scale));
        if (!descend(p, 1)) return 0;
    }
    double limit = OUTLIER_SPREADS * spread(p);
    for (jg_fit_pose *pose = p->pose; pose < p->pose + p->count; pose++)
        pose->weight = fabs(pose->residual) < limit ? pose->trust : 0;
    return descend(p, 3);
}

/* Drops the poses that are far from the median length. Returns that length, by which it divides the readings. */
static double keep_plausible(problem *p) {
    for (jg_fit_pose *pose = p->pose; pose < p->pose + p->count; pose++) {
        const double *a = pose->reading;
        pose->residual = sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
    }
    double unit = median(p);
    size_t kept = 0;
    for (jg_fit_pose *pose = p->pose; pose < p->pose + p->count; pose++) {
        if (pose->residual > unit * PLAUSIBLE_LENGTH || pose->residual < unit / PLAUSIBLE_LENGTH) continue;
        for (int axis = 0; axis < 3; axis++) pose->reading[axis] /= unit;
        pose->weight = pose->trust;
        p->pose[kept++] = *pose;
    }
    p->count = kept;
    return unit;
}

static int spans_sphere(problem *p) {
    double gradient[UNKNOWNS], inverse[UNKNOWNS][UNKNOWNS];
    for (jg_fit_pose *pose = p->pose; pose < p->pose + p->count; pose++) pose->weight = pose->weight > 0;
    int spans = linearise(p, gradient, inverse);
    for (int i = 0; i < UNKNOWNS; i++) spans &= inverse[i][i] < WORST_DILUTION * WORST_DILUTION;
    return spans;
}

jg_fit_status jg_calibration_fit_poses(jg_fit_pose *poses, size_t count, jg_calibration *out) {
    if (count < UNKNOWNS) return JG_TOO_FEW_POSES;
    problem p = {.pose = poses, .count = count, .gain = {1, 1, 1}};
    double unit = keep_plausible(&p), squares = 0;
    if (!fit_robustly(&p) || !spans_sphere(&p)) return JG_POSES_TOO_ALIKE;
    jg_calibration found = {0};
    for (size_t n = 0; n < p.count; n++) {
        found.poses += poses[n].weight > 0;
        squares += poses[n].weight * poses[n].residual * poses[n].residual;
    }
    found.outliers = count - found.poses;
    found.error = sqrt(squares / (double)found.poses);
    for (int axis = 0; axis < 3; axis++) {
        if (!(fabs(p.gain[axis] - 1) < 0.3 && fabs(p.offset[axis]) < 0.5 && found.error < WORST_ERROR))
            return JG_POSES_OFF_SPHERE;
        found.gain[axis] = p.gain[axis] / unit;
        found.offset[axis] = p.offset[axis];
    }
    *out = found;
    return JG_FITTED;
}

jg_fit_status jg_calibration_fit(const jg_poses *poses, jg_calibration *out) {
    jg_fit_pose copies[JG_MAX_POSES];
    for (size_t n = 0; n < poses->count; n++) {
        memcpy(copies[n].reading, poses->pose[n].reading, sizeof copies[n].reading);
        copies[n].trust = fmin(poses->pose[n].frames, MOST_TRUSTED_FRAMES);
    }
    return jg_calibration_fit_poses(copies, poses->count, out);
}
