#include "location/modes.h"

#include <math.h>

static uint8_t cheapest(const double *cost) {
    uint8_t best = 0;
    for (uint8_t mode = 1; mode < JG_MODES; mode++)
        if (cost[mode] < cost[best]) best = mode;
    return best;
}

void jg_modes_decode(double *cost, size_t n, double change_cost, uint8_t *modes) {
    if (n == 0) return;
    for (size_t i = 1; i < n; i++) {
        const double *before = cost + (i - 1) * JG_MODES;
        double changed = before[cheapest(before)] + change_cost;
        for (int mode = 0; mode < JG_MODES; mode++) cost[i * JG_MODES + mode] += fmin(before[mode], changed);
    }
    modes[n - 1] = cheapest(cost + (n - 1) * JG_MODES);
    for (size_t i = n - 1; i-- > 0;) {
        const double *total = cost + i * JG_MODES;
        uint8_t best = cheapest(total);
        modes[i] = total[modes[i + 1]] <= total[best] + change_cost ? modes[i + 1] : best;
    }
}
