#include "gps/policy.h"

#include <math.h>

#include "gps/habits.h"
#include "gps/paper_mdp.h"

/* The paper's 300 ticks, and more on long runs to keep them near its two minutes. */
#define FEWEST_TICKS 300
#define MOST_TICKS 1440
#define TICK_S 120
/* A stop that has lasted s seconds is taken to end at the rate STOP_HAZARD / s. A closing fix is worth its price once
 * the error of waiting outweighs that chance of having wasted it. */
#define STOP_HAZARD 0.25f
#define MOST_SAFETY_SHARE 0.25 /* of the budget */

static const double paper_intervals_s[JG_MDP_ACTIONS] = {1200, 600, 300, 120, 60, 5};

static double square(double x) { return x * x; }

static void solve_by_paper(const jg_gps_settings *s, jg_chain chain, uint8_t *actions, jg_policy *p) {
    double tick_s = s->duration_s / (double)p->ticks, level_j = s->budget_j / JG_MDP_LEVELS;
    double drain[JG_MDP_ACTIONS], reward[JG_MOBILITY * JG_MDP_ACTIONS];
    for (int action = 0; action < JG_MDP_ACTIONS; action++) {
        double tick_j = s->watts * fmin(jg_cycle_s(s) / paper_intervals_s[action], 1) * tick_s;
        drain[action] = tick_j / fmax(level_j, tick_j);
        for (int m = 0; m < JG_MOBILITY; m++)
            reward[m * JG_MDP_ACTIONS + action] = jg_speed_mps(s, m) * (m + 1) * (action + 1);
    }
    jg_habit_transitions(&chain, 1, tick_s);
    jg_paper_mdp_solve(&(jg_paper_mdp){(const double *)&chain, drain, reward, s->penalty, s->discount}, p->ticks,
                       actions);
    for (size_t level = 0; level < JG_MDP_LEVELS; level++) p->left_j[level] = (double)level * level_j;
    for (size_t tick = 0; tick < p->ticks; tick++)
        for (size_t level = 0; level < JG_MDP_LEVELS; level++) {
            p->closing_m_s[tick * JG_MDP_LEVELS + level] = INFINITY;
            for (size_t m = 0; m < JG_MOBILITY; m++)
                p->interval_s[(tick * JG_MOBILITY + m) * JG_MDP_LEVELS + level] = (float)paper_intervals_s[*actions++];
        }
}

/* In place, as the table is large. */
static void paces_to_intervals(const jg_pacing *plan, double safety_s, jg_policy *p) {
    float per_pace[JG_MOBILITY], stay_on_s = (float)plan->stay_on_s;
    for (size_t m = 1; m < JG_MOBILITY; m++) per_pace[m] = (float)pow(plan->speed[m], -0.5);
    for (size_t cell = 0; cell < p->ticks * JG_PACING_SHARES; cell++) {
        float *row = p->interval_s + cell * JG_MOBILITY * JG_PACING_LEVELS;
        for (size_t level = 0; level < JG_PACING_LEVELS; level++) {
            p->closing_m_s[cell * JG_PACING_LEVELS + level] = STOP_HAZARD / 2 / (row[level] * row[level]);
            row[level] = (float)safety_s;
        }
        for (size_t m = 1; m < JG_MOBILITY; m++) {
            row += JG_PACING_LEVELS;
            for (size_t level = 0; level < JG_PACING_LEVELS; level++) {
                float interval = per_pace[m] / row[level];
                row[level] = interval > stay_on_s ? interval : 0;
            }
        }
    }
}

static void solve_for_least_error(const jg_gps_settings *s, jg_chain rates, double still, jg_policy *p) {
    double cycle_s = jg_cycle_s(s), tick_s = s->duration_s / (double)p->ticks;
    double budget_s = fmin(fmax(s->budget_j / s->watts, cycle_s), 2 * (s->duration_s + cycle_s));
    double safety_s = fmax(s->safety_s, cycle_s * s->duration_s / (MOST_SAFETY_SHARE * budget_s));
    double share[JG_PACING_SHARES], energy[JG_PACING_LEVELS], speed[JG_MOBILITY];
    jg_chain chains[JG_PACING_SHARES];
    /* Both grids are finest near 0, where the pace changes fastest. */
    for (int i = 0; i < JG_PACING_SHARES; i++) {
        share[i] = square((i + 0.5) / JG_PACING_SHARES);
        p->moving_share[i] = square((double)i / JG_PACING_SHARES);
        chains[i] = rates; /* on a day that moves for this share of the time, trips start more or less often */
        for (int m = 0; m < JG_MOBILITY; m++) chains[i].at[0][m] *= share[i] / (1 - share[i]) * still / (1 - still);
    }
    for (int i = 0; i < JG_PACING_LEVELS; i++) {
        energy[i] = budget_s * square((double)i / (JG_PACING_LEVELS - 1));
        p->left_j[i] = s->watts * budget_s * square(fmax(i - 0.5, 0) / (JG_PACING_LEVELS - 1));
    }
    for (int m = 0; m < JG_MOBILITY; m++) speed[m] = jg_speed_mps(s, m);
    jg_habit_transitions(chains, JG_PACING_SHARES, tick_s);
    jg_pacing plan = {.transition = (const double *)chains,
                      .share = share,
                      .energy = energy,
                      .speed = speed,
                      .tick_s = tick_s,
                      .prior_s = JG_HABITS_WEIGHT_S,
                      .cycle_s = cycle_s,
                      /* Under two cycles, the error that staying on removes is worth more than the time off saves. */
                      .stay_on_s = cycle_s * (s->lag_s > 0 ? 2 : 1),
                      .still_duty = fmin(cycle_s / safety_s, 1)};
    jg_pacing_solve(&plan, p->ticks, p->interval_s);
    paces_to_intervals(&plan, safety_s, p);
}

jg_policy jg_solve_policy(const jg_gps_settings *s, jg_arena *arena) {
    jg_policy p = {.ticks = (size_t)fmin(fmax(ceil(s->duration_s / TICK_S), FEWEST_TICKS), MOST_TICKS),
                   .shares = s->paper ? 1 : JG_PACING_SHARES,
                   .levels = s->paper ? JG_MDP_LEVELS : JG_PACING_LEVELS};
    size_t cells = p.ticks * p.shares * p.levels;
    p.interval_s = jg_arena_take(arena, cells * JG_MOBILITY * sizeof *p.interval_s);
    p.closing_m_s = jg_arena_take(arena, cells * sizeof *p.closing_m_s);
    uint8_t *actions = jg_arena_take(arena, s->paper ? cells * JG_MOBILITY : 0);
    if (!arena->base) return p;
    jg_chain rates = jg_habit_rates(s->habits, s->weekend);
    double share[JG_MOBILITY];
    jg_habit_shares(&rates, share);
    p.usual_share = 1 - share[JG_STATIONARY];
    if (s->paper) solve_by_paper(s, rates, actions, &p);
    else solve_for_least_error(s, rates, share[JG_STATIONARY], &p);
    return p;
}
