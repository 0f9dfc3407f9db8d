/* paper_mdp.h: the duty-cycle MDP of Lu et al. 2010, section 3.3, by backward induction. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "gps/mobility.h"

#define JG_MDP_ACTIONS 6
#define JG_MDP_LEVELS 20

typedef struct {
    const double *transition; /* [mobility][next mobility], over one tick */
    const double *drain;      /* [action]: chance of losing an energy level in a tick, 0 to 1 */
    const double *reward;     /* [mobility][action] */
    double penalty;           /* for each tick but the last that is spent on the lowest level */
    double discount;
} jg_paper_mdp;

/* Writes the best action to actions[ticks][JG_MDP_LEVELS][JG_MOBILITY]; the lowest one wins a tie. */
void jg_paper_mdp_solve(const jg_paper_mdp *mdp, size_t ticks, uint8_t *actions);
