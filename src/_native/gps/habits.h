/* habits.h: how a person moves, as a Markov chain over the mobility levels. */
#pragma once
#include "gps/mobility.h"
#include "jigsaw.h"

typedef struct {
    double at[JG_MOBILITY][JG_MOBILITY]; /* [level][next level] */
} jg_chain;

/* The chain's generator: changes of level a second, with rows that sum to 0. `counts` are learnt minutes, [from][to].
 */
jg_chain jg_habit_rates(const double counts[JG_MOBILITY][JG_MOBILITY], bool weekend);

/* The expected share of the time at each level. */
void jg_habit_shares(const jg_chain *rates, double share[JG_MOBILITY]);

/* Turns each of `count` generators into the chance of each change over so many seconds. */
void jg_habit_transitions(jg_chain *chains, size_t count, double seconds);
