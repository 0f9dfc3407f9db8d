#include "location/stays.h"

#include <string.h>

void jg_box_diagonals(const jg_fix *points, const size_t *edges, size_t n, double *metres) {
    for (size_t i = 0; i < n; i++) {
        jg_fix low = points[edges[i]], high = low;
        for (const jg_fix *p = points + edges[i] + 1; p < points + edges[i + 3]; p++) {
            low = (jg_fix){0, jg_smaller(low.x, p->x), jg_smaller(low.y, p->y), jg_smaller(low.z, p->z), 0};
            high = (jg_fix){0, jg_larger(high.x, p->x), jg_larger(high.y, p->y), jg_larger(high.z, p->z), 0};
        }
        metres[i] = jg_fix_distance(&low, &high);
    }
}

void jg_stay_positions(const jg_course_cell *cells, size_t n, double start, double every_s, size_t first, size_t stop,
                       double *xyz) {
    const jg_course_cell *last = cells + n - 1;
    for (size_t i = first; i < stop; i++) {
        while (cells < last && cells->end - start <= every_s * (double)i) cells++;
        memcpy(xyz + 3 * (i - first), cells->origin, sizeof cells->origin);
    }
}

/* Quickselect, which overwrites `values`. Each round keeps only the side of the pivot that holds the median. */
static double median(double *values, size_t n) {
    for (size_t rank = n / 2;;) {
        double pivot = values[n / 2];
        size_t below = 0, above = 0, kept = 0;
        for (size_t i = 0; i < n; i++) {
            below += values[i] < pivot;
            above += values[i] > pivot;
        }
        if (rank >= below && rank < n - above) return pivot;
        bool is_below = rank < below;
        for (size_t i = 0; i < n; i++) {
            double value = values[i];
            values[kept] = value;
            kept += is_below ? value < pivot : value > pivot;
        }
        if (!is_below) rank -= n - above;
        n = kept;
    }
}

double jg_stay_centre(const double *xyz, size_t n, double *scratch, double *centre) {
    for (size_t axis = 0; axis < 3; axis++) {
        for (size_t i = 0; i < n; i++) scratch[i] = xyz[3 * i + axis];
        centre[axis] = median(scratch, n);
    }
    for (size_t i = 0; i < n; i++) {
        double x = xyz[3 * i] - centre[0], y = xyz[3 * i + 1] - centre[1], z = xyz[3 * i + 2] - centre[2];
        scratch[i] = x * x + y * y + z * z;
    }
    return sqrt(median(scratch, n));
}
