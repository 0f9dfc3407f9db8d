#include "models/transitions.h"

#include <math.h>

static double run_forward(size_t labels, const double *transition, const double *emission, const int32_t *seen,
                          size_t n, double *forward) {
    double likelihood = 0;
    for (size_t at = 0; at < n; at++) {
        double *now = forward + at * labels, total = 0;
        for (size_t to = 0; to < labels; to++) {
            double prior = at ? 0 : 1 / (double)labels;
            for (size_t from = 0; at && from < labels; from++)
                prior += forward[(at - 1) * labels + from] * transition[from * labels + to];
            now[to] = prior * emission[to * labels + (size_t)seen[at]];
            total += now[to];
        }
        for (size_t to = 0; to < labels; to++) now[to] /= total;
        likelihood += log(total);
    }
    return likelihood;
}

double jg_count_transitions(size_t labels, const double *transition, const double *emission, const int32_t *seen,
                            size_t n, double *forward, double *counts) {
    double likelihood = run_forward(labels, transition, emission, seen, n, forward);
    double backward[JG_MAX_LABELS], ahead[JG_MAX_LABELS];
    for (size_t i = 0; i < labels; i++) backward[i] = 1;
    for (size_t at = n - 1; at > 0; at--) {
        const double *before = forward + (at - 1) * labels;
        double total = 0;
        for (size_t to = 0; to < labels; to++) ahead[to] = backward[to] * emission[to * labels + (size_t)seen[at]];
        for (size_t from = 0; from < labels; from++) {
            backward[from] = 0;
            for (size_t to = 0; to < labels; to++) backward[from] += transition[from * labels + to] * ahead[to];
            total += before[from] * backward[from];
        }
        for (size_t from = 0; from < labels; from++) {
            double share = before[from] / total;
            for (size_t to = 0; to < labels; to++)
                counts[from * labels + to] += share * transition[from * labels + to] * ahead[to];
            backward[from] /= total;
        }
    }
    return likelihood;
}
