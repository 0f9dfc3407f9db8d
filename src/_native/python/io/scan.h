/* scan.h: single passes over clean rows of acceleration, which tell whether they need any repair. */
#pragma once
#include <stddef.h>
#include <stdint.h>

typedef struct {
    double least, longest;
} jg_step_range;

/* Of the steps between the finite times t[0..n). With no step, `least` is infinity and `longest` is minus infinity. */
jg_step_range jg_find_step_range(const double *t, size_t n);

typedef struct {
    int64_t first, stop;
} jg_run;

/* Finds the runs of equal rows in xyz[3 * n] that last at least `least_s`, which is positive, and returns how many.
 * A run of k rows lasts k of its mean steps. The times rise, and `out` has room for n / 2 runs. */
size_t jg_find_held_runs(const double *t, const float *xyz, size_t n, double least_s, jg_run *out);

/* Writes the squared length of every `stride`th row of xyz, `count` times. */
void jg_square_lengths(const float *xyz, size_t count, size_t stride, float *out);
