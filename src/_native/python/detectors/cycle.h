/* cycle.h: takes a short sample of readings each period, and measures it.
 *
 * A sample opens with the first reading that is due or follows a gap, and closes with the first that is sample_s
 * later. One that a gap or the stream's end cuts short is measured if it lasted half of that. */
#pragma once
#include "detectors/metrics.h"

#define JG_MOST_AVERAGED 64

typedef struct {
    double start, end; /* the times of its first and last readings */
    double metric;     /* the mean over the last `averaged` samples */
} jg_sample;

/* Owned by the caller, one per stream, used by one thread at a time. Set the first five fields, then reset it. */
typedef struct {
    jg_metric metric;
    double sample_s, period_s, max_gap_s; /* positive, and sample_s <= period_s */
    size_t averaged;                      /* from 1 to JG_MOST_AVERAGED */
    double newest, due;                   /* the latest reading's time, and when the next sample is to open */
    double start;                         /* of the open sample */
    size_t held, measured;                /* its readings; samples so far */
    double recent[JG_MOST_AVERAGED];
    float xyz[3 * JG_MOST_READINGS]; /* a sample that fills this closes early */
    jg_metric_room room;
} jg_cycle;

void jg_cycle_reset(jg_cycle *s);

/* Whether every value is finite, and the times are finite and never run backward. */
int jg_cycle_accepts(const jg_cycle *s, const float *xyz, const double *t, size_t n);

/* Consumes accepted readings until all n are used or `capacity` samples are written. Returns how many it wrote, and
 * puts the readings used in *used. Never allocates; chunk boundaries do not affect the output. */
size_t jg_cycle_push(jg_cycle *s, const float *xyz, const double *t, size_t n, jg_sample *out, size_t capacity,
                     size_t *used);

/* Closes the open sample. Returns 1 if it wrote it to out, or else 0. */
size_t jg_cycle_close(jg_cycle *s, jg_sample *out);
