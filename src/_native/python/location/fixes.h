/* fixes.h: positions as points in space, where the date line and the poles are like anywhere else. */
#pragma once
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define JG_EARTH_RADIUS_M 6371000.0

/* Unlike fmin and fmax, which must look for NaN, these need no call. */
static inline double jg_smaller(double a, double b) { return a < b ? a : b; }
static inline double jg_larger(double a, double b) { return a > b ? a : b; }

static inline double jg_dot(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
static inline double jg_length(const double *way) { return sqrt(jg_dot(way, way)); }

typedef struct {
    double t;        /* seconds */
    double x, y, z;  /* metres from the centre of the Earth */
    double accuracy; /* metres; 0 if unknown */
} jg_fix;

/* Straight-line metres. Short of the distance over the ground by a millimetre at 10 km. */
static inline double jg_fix_distance(const jg_fix *a, const jg_fix *b) {
    double x = a->x - b->x, y = a->y - b->y, z = a->z - b->z;
    return sqrt(x * x + y * y + z * z);
}

/* The readings that were dropped, by reason. */
typedef struct {
    size_t impossible, inaccurate, repeated;
} jg_dropped;

/* Turns n readings into fixes, adds to *dropped, and returns how many it kept. A coarse fix is kept only if it lies
 * further from the one before than its error explains. `last` is the latest fix kept so far, or NULL. t is finite and
 * never falls; degrees holds latitude and longitude in turn; accuracy may be NULL or hold NaN for "unknown".
 * out has room for n. */
size_t jg_screen(const jg_fix *last, const double *t, const double *degrees, const double *accuracy, size_t n,
                 double max_accuracy_m, jg_fix *out, jg_dropped *dropped);
