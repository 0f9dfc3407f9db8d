#include "gps/scheduler.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define KIND "GPSD"
#define LONGEST_S (31 * 86400.0)
#define ROUNDING 1e-9 /* keeps the rounding in the host's sum of joules from tipping it over the budget */
#define MOST_DOUBLINGS 10

jg_mobility jg_mobility_of(const char *label) {
    if (!label) return JG_UNKNOWN;
    if (!strcmp(label, "stationary")) return JG_STATIONARY;
    if (!strcmp(label, "walking")) return JG_WALKING;
    if (!strcmp(label, "running") || !strcmp(label, "cycling")) return JG_CYCLING;
    return strcmp(label, "vehicle") ? JG_UNKNOWN : JG_VEHICLE;
}

jg_gps_settings jg_gps_defaults(void) {
    return (jg_gps_settings){.watts = 0.35,
                             .lock_s = 15,
                             .lag_s = 30,
                             .speeds_mps = {1.4, 4, 10}, /* assumed: 5, 14 and 36 km/h, the last for town traffic */
                             .safety_s = 3600,
                             .penalty = 100,
                             .discount = 1};
}

static bool check_settings(const jg_gps_settings *s, jg_error *error) {
    if (!s) return jg_fail(error, JG_BAD_ARGUMENT, "the settings are NULL");
    bool fits =
        jg_check_range("budget_j", s->budget_j, 0, 1e12, error) &&
        jg_check_range("duration_s", s->duration_s, 1, LONGEST_S, error) &&
        jg_check_range("watts", s->watts, 1e-6, 1e3, error) && jg_check_range("lock_s", s->lock_s, 0, 3600, error) &&
        jg_check_range("lag_s", s->lag_s, 0, 3600, error) &&
        jg_check_range("lock_s plus lag_s", jg_cycle_s(s), 1e-3, 7200, error) &&
        (s->safety_s == INFINITY || jg_check_range("safety_s", s->safety_s, 1, LONGEST_S, error)) &&
        jg_check_range("penalty", s->penalty, 0, 1e9, error) && jg_check_range("discount", s->discount, 0, 1, error);
    for (int m = 1; fits && m < JG_MOBILITY; m++)
        fits = jg_check_range("speeds_mps", jg_speed_mps(s, m), 0.01, 1000, error);
    for (int i = 0; fits && i < JG_MOBILITY * JG_MOBILITY; i++)
        fits = jg_check_range("habits", s->habits[i / JG_MOBILITY][i % JG_MOBILITY], 0, 1e9, error);
    return fits;
}

static jg_gps *lay_out(const jg_gps_settings *settings, jg_arena *arena) {
    jg_gps *gps = jg_arena_take(arena, sizeof *gps);
    jg_policy policy = jg_solve_policy(settings, arena);
    if (gps) *gps = (jg_gps){*settings, policy, jg_day_start()};
    return gps;
}

size_t jg_gps_size(const jg_gps_settings *settings) {
    jg_arena measured = {0};
    if (check_settings(settings, NULL)) lay_out(settings, &measured);
    return jg_arena_size(&measured);
}

jg_gps *jg_gps_init(void *memory, size_t size, const jg_gps_settings *settings, jg_error *error) {
    jg_arena arena;
    bool is_open = check_settings(settings, error) && jg_arena_open(&arena, memory, size, jg_gps_size(settings), error);
    return is_open ? lay_out(settings, &arena) : NULL;
}

static size_t cell_of(double value, const double *lower_bound, size_t cells) {
    size_t cell = 0;
    while (cell + 1 < cells && lower_bound[cell + 1] <= value) cell++;
    return cell;
}

/* The wait after a failure doubles from two cycles up to the usual interval. */
static double retry_s(const jg_gps *gps, double interval_s) {
    double cycle_s = jg_cycle_s(&gps->settings);
    int doublings = gps->day.failures < MOST_DOUBLINGS ? (int)gps->day.failures : MOST_DOUBLINGS;
    return fmin(ldexp(cycle_s, doublings), fmax(interval_s, 2 * cycle_s));
}

static bool is_due(const jg_gps *gps, double left_j) {
    const jg_day *day = &gps->day;
    const jg_policy *p = &gps->policy;
    double ticks = (double)p->ticks;
    double share = (p->usual_share * JG_HABITS_WEIGHT_S + day->moving_s) / (JG_HABITS_WEIGHT_S + day->observed_s);
    size_t tick = (size_t)fmin(day->now * ticks / gps->settings.duration_s, ticks - 1);
    size_t row = tick * p->shares + cell_of(share, p->moving_share, p->shares);
    size_t level = cell_of(left_j, p->left_j, p->levels);
    double interval_s = p->interval_s[(row * JG_MOBILITY + (size_t)day->mobility) * p->levels + level];
    double waited_s = day->now - day->asked_at;
    if (gps->settings.paper) return waited_s >= interval_s;
    if (isnan(day->wiped_m) && day->failures && waited_s < retry_s(gps, interval_s)) return false;
    if (day->mobility != JG_STATIONARY) return day->drift_m >= interval_s * jg_speed_mps(&gps->settings, day->mobility);
    bool closes_trip =
        day->drift_m == INFINITY || day->drift_m * day->still_s >= p->closing_m_s[row * p->levels + level];
    return closes_trip || waited_s >= interval_s;
}

static bool check_amount(const char *name, double value, jg_error *error) {
    return (value >= 0 && value <= DBL_MAX) ||
           jg_fail(error, JG_BAD_ARGUMENT, "%s must be a finite number of at least 0, got %g", name, value);
}

jg_status jg_gps_advise(jg_gps *gps, double now, jg_mobility mobility, double spent_j, bool *fix, jg_error *error) {
    const jg_gps_settings *s = &gps->settings;
    jg_day *day = &gps->day;
    *fix = false;
    bool is_valid = check_amount("elapsed_s", now, error) && check_amount("spent_j", spent_j, error) &&
                    jg_check_range("mobility", mobility, JG_UNKNOWN, JG_VEHICLE, error) &&
                    (now >= day->now ||
                     jg_fail(error, JG_BAD_ARGUMENT,
                             "elapsed_s went back from %g to %g; call reset() to start a new day", day->now, now));
    if (!is_valid) return JG_BAD_ARGUMENT;
    jg_day_advance(day, s, now, mobility);
    /* A whole cycle is set aside even if the receiver should be warm, in case it is not. */
    bool is_affordable = spent_j <= s->budget_j * (1 - ROUNDING) - s->watts * jg_cycle_s(s);
    bool is_idle = now >= day->fix_at && now != day->asked_at;
    *fix = now < s->duration_s && is_affordable && is_idle && is_due(gps, s->budget_j - spent_j);
    if (*fix) jg_day_ask(day, s);
    return JG_OK;
}

void jg_gps_fix_failed(jg_gps *gps) { jg_day_fail(&gps->day); }

void jg_gps_reset(jg_gps *gps) { gps->day = jg_day_start(); }

size_t jg_gps_save(const jg_gps *gps, void *out, size_t capacity) {
    return jg_archive_save(KIND, jg_day_fields, &gps->day, out, capacity);
}

jg_status jg_gps_restore(jg_gps *gps, jg_bytes saved, jg_error *error) {
    if (jg_archive_restore(KIND, jg_day_fields, &gps->day, saved, error)) return JG_OK;
    jg_gps_reset(gps);
    return JG_BAD_STATE;
}
