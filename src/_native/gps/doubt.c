#include "gps/doubt.h"

#include <math.h>

#define CONFIRM_S 90.0    /* a level of movement is real once it has lasted this long, */
#define CREDIBLE_S 300.0  /* and stays credible this long after it was last seen */
#define PRIOR_OUTINGS 3.0 /* every level starts the day with this many real ones to its name */
#define FREQUENT_S 1200.0 /* one false ride in this long is frequent */

jg_doubt jg_doubt_start(void) {
    jg_doubt doubt = {.since = NAN};
    for (int level = 0; level < JG_MOBILITY; level++) {
        doubt.outings[level] = PRIOR_OUTINGS;
        doubt.real_at[level] = -INFINITY;
    }
    return doubt;
}

static void change_level(jg_doubt *d, int level, double start) {
    if (!isnan(d->since)) {
        d->blips[d->level]++;
        d->false_rides += d->level >= JG_CYCLING && d->from_rest && level == JG_STATIONARY;
    }
    d->from_rest = d->level == JG_STATIONARY;
    d->level = level;
    d->since = level != JG_STATIONARY && start - d->real_at[level] > CREDIBLE_S ? start : NAN;
}

double jg_doubt_trust(jg_doubt *d, int level, double start, double now) {
    if (level != d->level) change_level(d, level, start);
    if (!isnan(d->since)) {
        /* Short walks are real, but a minute's ride between stops is not: it shows how often labels err. */
        if (now - d->since < CONFIRM_S)
            return d->outings[level] / (d->outings[level] + fmin(d->blips[level], d->false_rides));
        d->outings[level]++;
        d->since = NAN;
    }
    d->real_at[level] = now;
    return 1;
}

bool jg_false_alarms_are_frequent(const jg_doubt *d, double now) {
    return d->false_rides > PRIOR_OUTINGS + now / FREQUENT_S;
}

void jg_doubt_fields(jg_archive *a, jg_doubt *d) {
    JG_PASS(a, d->outings);
    JG_PASS(a, d->blips);
    JG_PASS(a, d->real_at);
    JG_PASS(a, d->false_rides);
    jg_pass_int(a, &d->level, 0, JG_MOBILITY - 1);
    jg_pass_bool(a, &d->from_rest);
    JG_PASS(a, d->since);
}
