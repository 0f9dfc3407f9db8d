#include "gps/pacing.h"

#include <math.h>
#include <string.h>

#define LEVELS JG_PACING_LEVELS
/* The pace with nothing left: positive, so that its price is finite. */
#define EMPTY_PACE 1e-9

typedef double paces[JG_PACING_SHARES][JG_MOBILITY][LEVELS];

/* After the last tick energy is worth nothing, so the pace is well past what leaves the receiver on. */
static void end_of_day(const jg_pacing *plan, paces pace) {
    double slowest = fmin(plan->speed[1], fmin(plan->speed[2], plan->speed[3]));
    double ample = 2 / (plan->stay_on_s * sqrt(slowest));
    for (int s = 0; s < JG_PACING_SHARES; s++)
        for (int m = 0; m < JG_MOBILITY; m++)
            for (int level = 0; level < LEVELS; level++) pace[s][m][level] = level ? ample : EMPTY_PACE;
}

/* The pace whose price is the mean price of the next tick, at each level of energy left by then. */
static void expect_next(const jg_pacing *plan, paces next, size_t tick, int s, int m, double *pace) {
    const double *share = plan->share, *transition = plan->transition + (s * JG_MOBILITY + m) * JG_MOBILITY;
    double estimate = share[s] + ((m > 0) - share[s]) * plan->tick_s / (plan->prior_s + (tick + 1) * plan->tick_s);
    int below = 0;
    while (below < JG_PACING_SHARES - 2 && share[below + 1] < estimate) below++;
    double mix = fmin(fmax((estimate - share[below]) / (share[below + 1] - share[below]), 0), 1);
    double price[LEVELS] = {0};
    for (int n = 0; n < JG_MOBILITY; n++) {
        for (int level = 0; level < LEVELS; level++) {
            double mixed = (1 - mix) * next[below][n][level] + mix * next[below + 1][n][level];
            price[level] += transition[n] / (mixed * mixed);
        }
    }
    for (int level = 0; level < LEVELS; level++) pace[level] = 1 / sqrt(price[level]);
}

/* Finds the energy from which each pace ends the tick on its level, and resamples to the levels. */
static void step_back(const jg_pacing *plan, int m, const double *pace, double *earlier) {
    double before[LEVELS], root_speed = m ? sqrt(plan->speed[m]) : 0;
    for (int level = 0; level < LEVELS; level++) {
        double rate = pace[level] * root_speed;
        double duty = m == 0 ? plan->still_duty : rate * plan->stay_on_s >= 1 ? 1 : rate * plan->cycle_s;
        before[level] = plan->energy[level] + duty * plan->tick_s;
    }
    for (int level = 0, below = 0; level < LEVELS; level++) {
        while (below < LEVELS - 2 && before[below + 1] < plan->energy[level]) below++;
        double past = plan->energy[level] - before[below];
        double mix = past > 0 ? past / (before[below + 1] - before[below]) : 0;
        earlier[level] = pace[below] + mix * (pace[below + 1] - pace[below]);
    }
}

void jg_pacing_solve(const jg_pacing *plan, size_t ticks, float *pace) {
    paces next, now;
    end_of_day(plan, next);
    for (size_t tick = ticks; tick-- > 0;) {
        float *out = pace + tick * JG_PACING_SHARES * JG_MOBILITY * LEVELS;
        for (int s = 0; s < JG_PACING_SHARES; s++) {
            for (int m = 0; m < JG_MOBILITY; m++) {
                double expected[LEVELS];
                expect_next(plan, next, tick, s, m, expected);
                step_back(plan, m, expected, now[s][m]);
                for (int level = 0; level < LEVELS; level++) *out++ = (float)now[s][m][level];
            }
        }
        memcpy(next, now, sizeof next);
    }
}
