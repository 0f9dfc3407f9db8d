/* stays.h: where a track rests, and where the centre of a stay is. Positions are finite. */
#pragma once
#include "location/legs.h"

/* Writes the diagonal of the box around points[edges[i]..edges[i + 3]) for each i < n. The edges rise. */
void jg_box_diagonals(const jg_fix *points, const size_t *edges, size_t n, double *metres);

/* For each i from first up to stop, writes the origin of the one of n > 0 cells that holds start + i * every_s. */
void jg_stay_positions(const jg_course_cell *cells, size_t n, double start, double every_s, size_t first, size_t stop,
                       double *xyz);

/* Writes the median of n > 0 positions on each axis, and returns their median distance from that. Of two middle values
 * the greater counts. scratch has room for n. */
double jg_stay_centre(const double *xyz, size_t n, double *scratch, double *centre);
