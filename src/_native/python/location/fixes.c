#include "location/fixes.h"

#define RADIANS (3.14159265358979323846 / 180)
/* Satellites and WiFi are better than this. A worse fix comes from a mast. */
#define COARSE_M 100.0
/* A stated accuracy holds two fixes in three, and three times it holds nearly all. */
#define ERRORS 3.0
/* A receiver that had a fine fix this recently will soon have another. */
#define RECENT_S 90.0

/* Receivers without a fix write 0, 0. NaN fails the comparisons. */
static bool possible(double lat, double lon) { return fabs(lat) <= 90 && fabs(lon) <= 180 && (lat != 0 || lon != 0); }

static jg_fix on_sphere(double t, double lat, double lon, double accuracy) {
    double from_axis = JG_EARTH_RADIUS_M * cos(lat);
    return (jg_fix){t, from_axis * cos(lon), from_axis * sin(lon), JG_EARTH_RADIUS_M * sin(lat), accuracy};
}

static bool adds_nothing(const jg_fix *last, const jg_fix *fix) {
    if (!last || fix->accuracy <= COARSE_M) return false;
    if (last->accuracy <= COARSE_M && fix->t - last->t < RECENT_S) return true;
    return jg_fix_distance(last, fix) < ERRORS * fix->accuracy;
}

size_t jg_screen(const jg_fix *last, const double *t, const double *degrees, const double *accuracy, size_t n,
                 double max_accuracy_m, jg_fix *out, jg_dropped *dropped) {
    size_t kept = 0;
    for (size_t i = 0; i < n; i++) {
        double lat = degrees[2 * i], lon = degrees[2 * i + 1];
        if (!possible(lat, lon)) {
            dropped->impossible++;
            continue;
        }
        double metres = accuracy && !isnan(accuracy[i]) ? accuracy[i] : 0;
        jg_fix fix = on_sphere(t[i], lat * RADIANS, lon * RADIANS, metres);
        /* iOS marks an invalid fix with a negative accuracy. */
        if (metres < 0 || metres > max_accuracy_m || adds_nothing(last, &fix)) {
            dropped->inaccurate++;
        } else if (last && fix.t <= last->t) {
            dropped->repeated++;
        } else {
            out[kept] = fix;
            last = out + kept++;
        }
    }
    return kept;
}
