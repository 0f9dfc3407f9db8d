/* even.h: the resampler's filter, worked out beforehand for samples that come evenly at a whole number of Hz.
 *
 * The samples then fall at the same places among the outputs every `period` of them, so each has fixed taps. */
#pragma once
#include "motion/resampler.h"

#define JG_LONGEST_PERIOD JG_FULL_OR_SMALL(128, 25)        /* samples */
#define JG_TAP_ROW JG_FULL_OR_SMALL(32, JG_WINDOW_OUTPUTS) /* padded to whole cache lines */

/* Read-only once made. */
typedef struct {
    JG_ALIGNED float tap[JG_LONGEST_PERIOD][JG_TAP_ROW];
    uint8_t ends_block[JG_LONGEST_PERIOD]; /* whether the window moves on after this sample */
    uint8_t stretch[JG_LONGEST_PERIOD];    /* samples from this one to the end of its block, or of the period */
    float lead[JG_WINDOW_OUTPUTS];         /* what a value of 1 before a run's start leaves in the window */
    size_t period;
    double rate;
} jg_even_filter;

bool jg_has_even_filter(double rate);

/* For a rate that has one. */
void jg_even_filter_init(jg_even_filter *f, double rate);
