#include "location/path.h"

/* Summed as offsets from the first, which keeps the precision of epoch times. */
static jg_fix mean(const jg_fix *in, size_t n) {
    jg_fix sum = {0};
    for (size_t i = 0; i < n; i++) {
        sum.t += in[i].t - in->t;
        sum.x += in[i].x - in->x;
        sum.y += in[i].y - in->y;
        sum.z += in[i].z - in->z;
        sum.accuracy += in[i].accuracy;
    }
    return (jg_fix){in->t + sum.t / n, in->x + sum.x / n, in->y + sum.y / n, in->z + sum.z / n, sum.accuracy / n};
}

size_t jg_path_average(const jg_fix *in, size_t n, double slot_s, bool first, bool final, jg_fix *out, size_t *used) {
    size_t written = 0, from = 0;
    if (first && n) out[written++] = in[from++];
    while (from + 1 < n) {
        size_t end = from + 1;
        while (end + 1 < n && in[end].t - in[from].t < slot_s) end++;
        if (!final && in[end].t - in[from].t < slot_s) break;
        out[written++] = mean(in + from, end - from);
        from = end;
    }
    if (final && from < n) out[written++] = in[from++];
    *used = from;
    return written;
}

static double over_ground(double chord) {
    return 2 * JG_EARTH_RADIUS_M * asin(jg_smaller(chord / (2 * JG_EARTH_RADIUS_M), 1));
}

void jg_path_progress(const jg_fix *in, size_t n, double least_progress_m, double *metres) {
    size_t from = 0;
    double wandered = 0;
    for (size_t i = 1; i < n; i++) {
        metres[i - 1] = jg_fix_distance(in + i - 1, in + i);
        wandered += metres[i - 1];
        double chord = jg_fix_distance(in + from, in + i);
        if (i + 1 < n && chord < jg_larger(least_progress_m, 2 * in[i].accuracy)) continue;
        double scale = wandered > 0 ? over_ground(chord) / wandered : 0;
        for (; from < i; from++) metres[from] *= scale;
        wandered = 0;
    }
}
