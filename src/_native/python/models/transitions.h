/* transitions.h: the expectation step of Baum-Welch, for learning how often one activity follows another. */
#pragma once
#include "common/smoother.h"

/* Adds to counts[from][to] the expected transitions behind seen[0..n), and returns its log likelihood. Matrices are
 * [labels][labels] and positive, with emission[true][seen]; labels is at most JG_MAX_LABELS, n at least 1, and every
 * first state equally likely. forward[n][labels] is scratch. */
double jg_count_transitions(size_t labels, const double *transition, const double *emission, const int32_t *seen,
                            size_t n, double *forward, double *counts);
