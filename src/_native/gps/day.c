#include "gps/day.h"

#include <math.h>

#include "gps/policy.h"

#define HOLD_S 120.0 /* a label is trusted for this long with no newer one; after that the person may be walking */
#define GAP_S 900.0  /* calls further apart are a gap in the labels, which says nothing of how the day is going */
#define CREDIBLE 0.5

jg_day jg_day_start(void) {
    return (jg_day){.mobility = JG_WALKING,
                    .label = JG_WALKING,
                    .labelled_at = -INFINITY,
                    .drift_m = INFINITY,
                    .asked_at = -INFINITY,
                    .fix_at = -INFINITY,
                    .off_at = -INFINITY,
                    .wiped_m = NAN,
                    .doubt = jg_doubt_start()};
}

/* Follows a credible label. A doubtful one leaves the level as it was, and adds its expected drift. */
static void weigh(jg_day *d, const jg_gps_settings *s, int label, double seconds) {
    double trust = jg_doubt_trust(&d->doubt, label, d->now - seconds, d->now);
    if (label != d->label) d->withheld_m = 0;
    d->label = label;
    d->labelled_at = d->now;
    if (trust >= CREDIBLE) {
        d->mobility = label;
        d->drift_m += d->withheld_m;
        d->withheld_m = 0;
        return;
    }
    if (jg_false_alarms_are_frequent(&d->doubt, d->now)) trust = 0;
    double extra_m = fmax(jg_speed_mps(s, label) - jg_speed_mps(s, d->mobility), 0) * seconds;
    d->drift_m += trust * extra_m;
    d->withheld_m += (1 - trust) * extra_m;
}

static int at_least_walking(int mobility) { return mobility == JG_STATIONARY ? JG_WALKING : mobility; }

void jg_day_advance(jg_day *d, const jg_gps_settings *s, double now, jg_mobility mobility) {
    double seconds = now - d->now;
    d->now = now;
    if (mobility != JG_UNKNOWN) weigh(d, s, mobility, seconds);
    else if (now - d->labelled_at > HOLD_S) d->mobility = at_least_walking(d->mobility);
    bool is_gap = seconds > GAP_S, is_moving = d->mobility != JG_STATIONARY;
    d->drift_m += jg_speed_mps(s, is_gap ? at_least_walking(d->mobility) : d->mobility) * seconds;
    if (!is_gap && mobility != JG_UNKNOWN) {
        d->observed_s += seconds;
        d->moving_s += is_moving ? seconds : 0;
    }
    d->still_s = is_moving ? 0 : d->still_s + seconds;
}

void jg_day_ask(jg_day *d, const jg_gps_settings *s) {
    if (!isnan(d->wiped_m)) d->failures = 0;
    d->asked_at = d->now;
    d->fix_at = d->now < d->off_at ? d->now : d->now + s->lock_s;
    d->off_at = d->fix_at + s->lag_s;
    d->wiped_m = d->drift_m;
    d->drift_m = 0;
    d->withheld_m = 0;
}

void jg_day_fail(jg_day *d) {
    if (isnan(d->wiped_m)) return;
    d->drift_m += d->wiped_m;
    d->wiped_m = NAN;
    d->failures++;
}

void jg_day_fields(jg_archive *a, void *day) {
    jg_day *d = day;
    double *numbers[] = {&d->now,        &d->labelled_at, &d->moving_s, &d->observed_s, &d->still_s, &d->drift_m,
                         &d->withheld_m, &d->asked_at,    &d->fix_at,   &d->off_at,     &d->wiped_m};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) JG_PASS(a, *numbers[i]);
    jg_expect(a, d->now >= 0);
    jg_pass_int(a, &d->mobility, 0, JG_MOBILITY - 1);
    jg_pass_int(a, &d->label, 0, JG_MOBILITY - 1);
    jg_pass_count(a, &d->failures);
    jg_doubt_fields(a, &d->doubt);
}
