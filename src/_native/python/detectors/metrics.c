#include "detectors/metrics.h"
#include "common/base.h"
#include <math.h>

/* Unbiased, from sums taken about the first value so that gravity does not cancel the digits that matter. */
static double variance(double sum, double squares, size_t n) {
    double spread = squares - sum * sum / (double)n;
    return spread > 0 ? spread / (double)(n - 1) : 0;
}

static double over_axes(const float *xyz, size_t n, int as_deviation) {
    double sum[3] = {0}, squares[3] = {0}, total = 0;
    for (size_t i = 1; i < n; i++)
        for (int axis = 0; axis < 3; axis++) {
            double change = (double)xyz[3 * i + axis] - xyz[axis];
            sum[axis] += change;
            squares[axis] += change * change;
        }
    for (int axis = 0; axis < 3; axis++) {
        double one = variance(sum[axis], squares[axis], n);
        total += as_deviation ? sqrt(one) : one;
    }
    return total;
}

/* Each reading's length less the first's, which none of the measures depends on. */
static void take_lengths(const float *xyz, size_t n, double *length) {
    for (size_t i = 0; i < n; i++) {
        double x = xyz[3 * i], y = xyz[3 * i + 1], z = xyz[3 * i + 2];
        length[i] = sqrt(x * x + y * y + z * z);
    }
    double first = length[0];
    for (size_t i = 0; i < n; i++) length[i] -= first;
}

static double variance_of(const double *length, size_t n) {
    double sum = 0, squares = 0;
    for (size_t i = 0; i < n; i++) {
        sum += length[i];
        squares += length[i] * length[i];
    }
    return variance(sum, squares, n);
}

static double page_hinkley(const double *length, size_t n) {
    double sum = 0, drift = 0, farthest = 0;
    for (size_t i = 0; i < n; i++) {
        sum += length[i];
        drift += length[i] - sum / (double)(i + 1);
        if (fabs(drift) > farthest) farthest = fabs(drift);
    }
    return sqrt(farthest - fabs(drift));
}

/* Goertzel's recurrence, all bins side by side: n is small and arbitrary, which suits no FFT. */
static double spectrum(jg_metric_room *room, size_t n) {
    size_t bins = n / 2;
    double *turn = room->turn, *last = room->last, *before = room->before, total = 0;
    for (size_t k = 0; room->planned != n && k < bins; k++) turn[k] = 2 * cos(2 * JG_PI * (double)(k + 1) / (double)n);
    room->planned = n;
    for (size_t k = 0; k < bins; k++) {
        last[k] = 0;
        before[k] = 0;
    }
    for (size_t i = 0; i < n; i++) {
        double length = room->length[i];
        for (size_t k = 0; k < bins; k++) {
            double next = length + turn[k] * last[k] - before[k];
            before[k] = last[k];
            last[k] = next;
        }
    }
    for (size_t k = 0; k < bins; k++) {
        double real = last[k] - turn[k] / 2 * before[k];
        double magnitude = sqrt(real * real + (1 - turn[k] * turn[k] / 4) * before[k] * before[k]);
        total += 2 * (k + 1) == n ? magnitude : 2 * magnitude; /* all but Nyquist's have a mirror */
    }
    return sqrt(total / (double)n);
}

double jg_metric_of(jg_metric metric, const float *xyz, size_t n, jg_metric_room *room) {
    if (metric == JG_SUM_VAR || metric == JG_SUM_STD) return over_axes(xyz, n, metric == JG_SUM_STD);
    take_lengths(xyz, n, room->length);
    if (metric == JG_PAGE_HINKLEY) return page_hinkley(room->length, n);
    if (metric == JG_DFT) return spectrum(room, n);
    double spread = variance_of(room->length, n);
    return metric == JG_STD ? sqrt(spread) : spread;
}
