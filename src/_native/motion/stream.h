/* stream.h: checks timed samples, splits them at gaps and hands them on as evenly timed stretches. */
#pragma once
#include "common/error.h"
#include "simd/kernels.h"

#define JG_LARGEST_SAMPLE 1e9f /* leaves room for raw counts, and for their slopes in a float */
#define JG_LARGEST_TIME 1e11   /* seconds; epoch milliseconds are past it */
#define JG_SLOW_SLACK 1.5      /* the longest step of a slow stream, over max_step_s */

#define JG_MOST_WAITING JG_FULL_OR_SMALL(208, 1)

/* Samples of small pushes, which cost less when they are resampled together. None repeats a time or follows a gap. */
typedef struct {
    size_t count;
    float xyz[3 * JG_MOST_WAITING];
    double t[JG_MOST_WAITING]; /* unless the run is even */
} jg_waiting_samples;

/* One per stream, used by one thread at a time. Zero it, then set the first two fields. */
typedef struct {
    const jg_kernels *kernels;
    double max_step_s; /* a longer step is a gap; at most JG_LONGEST_STEP_S */
    double rate;       /* of the output, or 0 for JG_MOTION_RATE. A higher one shortens the limit above in proportion */
    size_t piece;      /* outputs in a stretch: at most JG_MOTION_FRAME, which 0 stands for */
    int may_be_slow;   /* where steps come near max_step_s, one that jitter takes a little past it is no gap */
    float last_rate;   /* of the run's last stretch, or 0 */
    uint64_t samples, gaps;
    uint64_t counted;           /* samples, less repeats, when the last stretch was handed on */
    double counted_at;          /* and the time of the last of them */
    const jg_even_filter *even; /* set while the run goes through it */
    uint64_t run_samples;       /* how many have */
    jg_resampler resampler;
    jg_waiting_samples waiting; /* not yet counted above */
} jg_motion_stream;

/* The time of the last sample of the run under way. */
double jg_motion_stream_newest(const jg_motion_stream *s);

/* Keeps n samples for a later push, if they are valid, go on with the run and cannot complete a stretch. `t` is NULL
 * for an even run. Returns false, having changed nothing, if they must be pushed. */
bool jg_motion_stream_defer(jg_motion_stream *s, const float *xyz, const double *t, size_t n);

/* Resamples the waiting samples, as every push does first. */
void jg_motion_stream_catch_up(jg_motion_stream *s);

/* Whether all n samples can be pushed. `are_in_order` says that the times are known to rise. */
int jg_motion_stream_accepts(const jg_motion_stream *s, const float *xyz, const double *t, size_t n, int are_in_order);

/* The same, and it names the first that cannot. If `t` is NULL, it looks only at the values. */
bool jg_motion_stream_check(const jg_motion_stream *s, const float *xyz, const double *t, size_t n, jg_error *error);

/* A bound on the outputs from n more samples that span so many seconds, which no gap or NaN inflates. */
size_t jg_motion_stream_most_outputs(const jg_motion_stream *s, size_t n, double seconds);

/* Consumes n checked samples. Never allocates; chunk boundaries do not affect the output. */
void jg_motion_stream_push(jg_motion_stream *s, const float *xyz, const double *t, size_t n, jg_stretch_sink *sink,
                           void *context);

/* The same for the samples from number `first` of an evenly timed stream, to JG_MOTION_RATE. No run may be under way
 * that was pushed with times. Samples with times, pushed after these, open a new run. */
void jg_motion_stream_push_even(jg_motion_stream *s, const jg_even_filter *filter, const float *xyz, uint64_t first,
                                size_t n, jg_stretch_sink *sink, void *context);

/* Hands on the outputs up to the last sample's time. The next sample opens a run, at any time. */
void jg_motion_stream_end_run(jg_motion_stream *s, jg_stretch_sink *sink, void *context);
