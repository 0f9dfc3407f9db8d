#include "location/fixes.h"

#define RADIANS (3.14159265358979323846 / 180)

/* Receivers without a fix write 0, 0. NaN fails the comparisons. */
static bool possible(double lat, double lon) { return fabs(lat) <= 90 && fabs(lon) <= 180 && (lat != 0 || lon != 0); }

static jg_fix on_sphere(double t, double lat, double lon, double accuracy) {
    double from_axis = JG_EARTH_RADIUS_M * cos(lat);
    return (jg_fix){t, from_axis * cos(lon), from_axis * sin(lon), JG_EARTH_RADIUS_M * sin(lat), accuracy};
}

size_t jg_screen_process(jg_screen *s, const double *t, const double *degrees, const double *accuracy, size_t n,
                         jg_fix *out) {
    size_t kept = 0;
    for (size_t i = 0; i < n; i++) {
        double lat = degrees[2 * i], lon = degrees[2 * i + 1];
        double metres = accuracy && !isnan(accuracy[i]) ? accuracy[i] : 0;
        if (!possible(lat, lon)) {
            s->impossible++;
        } else if (metres < 0 || metres > s->max_accuracy_m) { /* iOS marks an invalid fix with a negative one */
            s->inaccurate++;
        } else if (s->started && t[i] <= s->last_t) {
            s->repeated++;
        } else {
            out[kept++] = on_sphere(t[i], lat * RADIANS, lon * RADIANS, metres);
            s->started = true;
            s->last_t = t[i];
        }
    }
    return kept;
}
