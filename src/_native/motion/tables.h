/* tables.h: the constant tables of the resampler and the step finder, which tools/make_tables.c works out. */
#pragma once
#include "motion/cadence.h"
#include "motion/resampler.h"

enum { JG_KERNEL_HALF_WIDTH = 8 /* outputs */, JG_RESIDUE_POINTS = JG_KERNEL_HALF_WIDTH * JG_TICKS };
enum { JG_OCTAVE = 7 /* resonators */, JG_SCORED = 24 /* JG_CADENCES, in whole vectors */ };
typedef enum { JG_FAINT, JG_MILD, JG_GENTLE, JG_VIGOROUS, JG_VIOLENT, JG_EFFORTS } jg_effort;

typedef struct {
    float hz[JG_RESONATORS];
    float prior[JG_EFFORTS][JG_SCORED];
    float loyalty[2 * JG_SCORED];                     /* by a band's distance from the last, plus JG_SCORED */
    float wavelet[JG_CADENCES][JG_WAVELET_REACH + 1]; /* from the middle; it is even, and sums to zero */
} jg_cadence_bank;

/* The resampler's kernel is even, so its filtered ramp is the plain ramp plus this, at each tick from the corner. */
extern const double jg_ramp_residue[JG_RESIDUE_POINTS + 1];
extern const jg_ramp_table jg_ramps;
extern const jg_resonators jg_step_resonators;
extern const jg_cadence_bank jg_cadences;

/* The resampler's response to a ramp, so many output steps after its corner. */
JG_INLINE double jg_filtered_ramp(const double *residue, double steps) {
    double plain = steps > 0 ? steps : 0;
    double away = (steps > 0 ? steps : -steps) * JG_TICKS;
    if (away >= JG_RESIDUE_POINTS) return plain;
    int below = (int)away;
    return plain + (residue[below] + (residue[below + 1] - residue[below]) * (away - below));
}
