/* metrics.h: how much a short run of readings moves, by the six measures of Fialho et al., section III. */
#pragma once
#include <stddef.h>

#define JG_MOST_READINGS 2048

typedef enum { JG_SUM_VAR, JG_SUM_STD, JG_STD, JG_VAR, JG_PAGE_HINKLEY, JG_DFT, JG_METRICS } jg_metric;

/* Working memory for one thread at a time. All zeros is ready for use. */
typedef struct {
    double length[JG_MOST_READINGS];
    size_t planned; /* the count of readings that `turn` is for */
    double turn[JG_MOST_READINGS / 2], last[JG_MOST_READINGS / 2], before[JG_MOST_READINGS / 2];
} jg_metric_room;

/* xyz holds n finite readings, 2 <= n <= JG_MOST_READINGS. The result is finite and not negative. */
double jg_metric_of(jg_metric metric, const float *xyz, size_t n, jg_metric_room *room);
