/* policy.h: solves settings to a look-up table: by the paper's MDP, or for the least expected error in metres. */
#pragma once
#include "common/arena.h"
#include "gps/pacing.h"

/* Habits count as much as four hours of the day itself in the estimate of how much of it is spent moving. */
#define JG_HABITS_WEIGHT_S 14400.0

typedef struct {
    size_t ticks, shares, levels;
    double usual_share;                    /* of the day that the habits spend moving */
    double moving_share[JG_PACING_SHARES]; /* the lower bounds of the cells, */
    double left_j[JG_PACING_LEVELS];       /* in both directions */
    float *interval_s;                     /* [ticks][shares][JG_MOBILITY][levels]: 0 stays on, infinity takes no fix */
    /* [ticks][shares][levels]: after a stop, a fix is due when the metres moved times the seconds at rest reach this */
    float *closing_m_s;
} jg_policy;

/* From checked settings. While the arena only measures, nothing is solved. */
jg_policy jg_solve_policy(const jg_gps_settings *settings, jg_arena *arena);

/* How long one fix from a cold start keeps the receiver on. */
static inline double jg_cycle_s(const jg_gps_settings *s) { return s->lock_s + s->lag_s; }

static inline double jg_speed_mps(const jg_gps_settings *s, int mobility) {
    return mobility ? s->speeds_mps[mobility - 1] : 0;
}
