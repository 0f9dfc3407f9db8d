#include "detectors/cycle.h"
#include "common/base.h"
#include <float.h>
#include <math.h>
#include <string.h>

#define ROUNDING_S 1e-6 /* of seconds since 1970 */

void jg_cycle_reset(jg_cycle *s) {
    s->newest = -INFINITY;
    s->due = -INFINITY;
    s->held = 0;
    s->measured = 0;
}

int jg_cycle_accepts(const jg_cycle *s, const float *xyz, const double *t, size_t n) {
    if (!n) return 1;
    int fine = t[0] >= s->newest && isfinite(t[0]) && isfinite(t[n - 1]);
    for (size_t i = 0; i < 3 * n; i++) fine &= fabsf(xyz[i]) <= FLT_MAX;
    for (size_t i = 1; i < n; i++) fine &= t[i] >= t[i - 1];
    return fine;
}

size_t jg_cycle_close(jg_cycle *s, jg_sample *out) {
    size_t held = s->held;
    s->held = 0;
    if (held < 2 || (held < JG_MOST_READINGS && s->newest - s->start < s->sample_s / 2)) return 0;
    s->recent[s->measured++ % s->averaged] = jg_metric_of(s->metric, s->xyz, held, &s->room);
    size_t count = jg_min(s->measured, s->averaged);
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += s->recent[i];
    *out = (jg_sample){s->start, s->newest, sum / (double)count};
    return 1;
}

/* A sample that is about on time keeps the beat; any other sets a new one. */
static void open_sample(jg_cycle *s, double t) {
    s->start = t;
    s->due = (fabs(t - s->due) < s->sample_s ? s->due : t) + s->period_s;
}

size_t jg_cycle_push(jg_cycle *s, const float *xyz, const double *t, size_t n, jg_sample *out, size_t capacity,
                     size_t *used) {
    size_t found = 0, i = 0;
    while (i < n && found < capacity) {
        if (!s->held) {
            double due = s->due - ROUNDING_S, newest = s->newest;
            while (i < n && t[i] < due && t[i] - newest <= s->max_gap_s) newest = t[i++];
            s->newest = newest;
            if (i == n) break;
            open_sample(s, t[i]);
        } else if (t[i] - s->newest > s->max_gap_s) {
            found += jg_cycle_close(s, out + found);
            continue;
        }
        memcpy(s->xyz + 3 * s->held++, xyz + 3 * i, 3 * sizeof(float));
        s->newest = t[i++];
        if (s->newest - s->start >= s->sample_s - ROUNDING_S || s->held == JG_MOST_READINGS)
            found += jg_cycle_close(s, out + found);
    }
    *used = i;
    return found;
}
