/* fixes.h: positions as points in space, where the date line and the poles are like anywhere else. */
#pragma once
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define JG_EARTH_RADIUS_M 6371000.0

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

/* Owned by the caller, one per stream. Zero it, then set max_accuracy_m. */
typedef struct {
    double max_accuracy_m;
    bool started;
    double last_t;
    size_t impossible, inaccurate, repeated; /* counts of dropped readings */
} jg_screen;

/* Turns n readings into fixes and returns how many it kept. t is finite and never falls; degrees holds
 * latitude and longitude in turn; accuracy may be NULL or hold NaN for "unknown". out has room for n. */
size_t jg_screen_process(jg_screen *s, const double *t, const double *degrees, const double *accuracy, size_t n,
                         jg_fix *out);
