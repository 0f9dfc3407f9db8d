#include "gps/paper_mdp.h"

/* Actions whose values differ by rounding alone are tied. */
#define TIE 1e-7

typedef double values[JG_MDP_LEVELS][JG_MOBILITY];

static void expect_next(const jg_paper_mdp *mdp, values value, values ahead) {
    for (int level = 0; level < JG_MDP_LEVELS; level++) {
        for (int m = 0; m < JG_MOBILITY; m++) {
            double sum = 0;
            for (int next = 0; next < JG_MOBILITY; next++)
                sum += mdp->transition[m * JG_MOBILITY + next] * value[level][next];
            ahead[level][m] = mdp->discount * sum;
        }
    }
}

static uint8_t best_action(const jg_paper_mdp *mdp, int m, double kept, double drained, double *value) {
    uint8_t best = 0;
    for (uint8_t action = 0; action < JG_MDP_ACTIONS; action++) {
        double q = mdp->reward[m * JG_MDP_ACTIONS + action] + kept + mdp->drain[action] * (drained - kept);
        if (action == 0 || q > *value + TIE) {
            best = action;
            *value = q;
        }
    }
    return best;
}

void jg_paper_mdp_solve(const jg_paper_mdp *mdp, size_t ticks, uint8_t *actions) {
    values value = {{0}}, ahead;
    for (size_t tick = ticks; tick-- > 0;) {
        expect_next(mdp, value, ahead);
        for (int level = 0; level < JG_MDP_LEVELS; level++) {
            uint8_t *cell = actions + (tick * JG_MDP_LEVELS + level) * JG_MOBILITY;
            for (int m = 0; m < JG_MOBILITY; m++) {
                if (level == 0 && tick + 1 < ticks) {
                    cell[m] = 0;
                    value[0][m] = ahead[0][m] - mdp->penalty;
                } else {
                    cell[m] = best_action(mdp, m, ahead[level][m], ahead[level ? level - 1 : 0][m], &value[level][m]);
                }
            }
        }
    }
}
