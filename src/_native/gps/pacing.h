/* pacing.h: spreads receiver time over a day so that the expected error in metres is least.
 *
 * A fix every T seconds at speed v leaves a mean error of v T / 2 and keeps the receiver on for a share
 * cycle / T of the time. Minimising error + price * share gives 1 / T = pace * sqrt(v), where
 * price = 1 / (2 cycle pace^2). A plan is optimal when the price now equals the price expected a tick
 * later, so each tick follows from the next with no search over actions (the endogenous grid method).
 */
#pragma once
#include <stddef.h>

#include "gps/mobility.h"

#define JG_PACING_SHARES 8
#define JG_PACING_LEVELS 32

typedef struct {
    const double *transition; /* [share][mobility][next mobility], over one tick */
    const double *share;      /* [JG_PACING_SHARES], rising: estimates of the share of the day spent moving */
    const double *energy;     /* [JG_PACING_LEVELS], rising from 0: seconds of receiver time left */
    const double *speed;      /* [mobility] in m/s; positive, but for the first, which is not read */
    double tick_s;
    double prior_s;    /* the estimate of the share starts with the weight of this much observation */
    double cycle_s;    /* receiver time that a fix from cold takes */
    double stay_on_s;  /* at shorter intervals the receiver is left on; at least cycle_s */
    double still_duty; /* share of still time that the receiver is on */
} jg_pacing;

/* Writes pace[ticks][JG_PACING_SHARES][JG_MOBILITY][JG_PACING_LEVELS], all positive. */
void jg_pacing_solve(const jg_pacing *plan, size_t ticks, float *pace);
