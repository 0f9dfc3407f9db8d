/* axes.h: columns of doubles as stored, into the rows of floats that the pipelines take. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double scale;            /* multiplies each value */
    double largest;          /* a row whose scaled sizes add up to more is impossible, */
    double earliest, latest; /* and so is a time outside these */
    bool drop_zeros;
} jg_axes_rule;

typedef struct {
    size_t unreadable, impossible, zero;
} jg_dropped_rows;

/* Copies the usable rows of t, x, y, z [0..n) to t_out[n] and xyz_out[3 * n], and returns how many there are. */
size_t jg_axes_pack(const jg_axes_rule *rule, const double *t, const double *x, const double *y, const double *z,
                    size_t n, double *t_out, float *xyz_out, jg_dropped_rows *dropped);

/* Whether jg_axes_pack, at a scale of 1, would keep every row of t[n] and xyz[3 * n]. */
bool jg_axes_usable(const jg_axes_rule *rule, const double *t, const float *xyz, size_t n);
