#include "motion/stream.h"

#include <math.h>
#include <string.h>

#include "motion/tables.h"

#define SETTLING_OUTPUTS 6.5 /* no stretch is complete before the samples are this far past its end */

/* Of a sample of an even run, which starts at a whole number of samples. */
static double even_time(const jg_motion_stream *s, uint64_t sample) {
    uint64_t first = (uint64_t)(s->resampler.origin * s->even->rate + 0.5);
    return (double)(first + sample) / s->even->rate;
}

double jg_motion_stream_newest(const jg_motion_stream *s) {
    size_t waiting = s->waiting.count;
    if (!waiting) return s->resampler.newest;
    return s->even ? even_time(s, s->run_samples + waiting - 1) : s->waiting.t[waiting - 1];
}

static double earliest_next(const jg_motion_stream *s) {
    return s->resampler.running ? jg_motion_stream_newest(s) : -JG_LARGEST_TIME;
}

int jg_motion_stream_accepts(const jg_motion_stream *s, const float *xyz, const double *t, size_t n, int are_in_order) {
    if (!n) return 1;
    return t[0] >= earliest_next(s) && t[n - 1] <= JG_LARGEST_TIME && (are_in_order || s->kernels->in_order(t, n)) &&
           s->kernels->all_within(xyz, 3 * n, JG_LARGEST_SAMPLE);
}

bool jg_motion_stream_check(const jg_motion_stream *s, const float *xyz, const double *t, size_t n, jg_error *error) {
    if (t && jg_motion_stream_accepts(s, xyz, t, n, 0)) return true;
    double before = earliest_next(s);
    for (unsigned long i = 0; i < n; i++, xyz += 3) {
        if (t && !(fabs(t[i]) <= JG_LARGEST_TIME))
            return jg_fail(error, JG_BAD_SAMPLES,
                           "t[%lu] is %g, which is not a time in seconds; convert ms, us or ns, and drop NaN", i, t[i]);
        if (t && t[i] < before)
            return jg_fail(error, JG_BAD_SAMPLES,
                           "time runs backward at t[%lu], from %.16g to %.16g; sort the samples, or flush to start a "
                           "new stream",
                           i, before, t[i]);
        if (!s->kernels->all_within(xyz, 3, JG_LARGEST_SAMPLE))
            return jg_fail(error, JG_BAD_SAMPLES,
                           "xyz[%lu] is (%g, %g, %g), which is not a finite acceleration; drop such rows", i, xyz[0],
                           xyz[1], xyz[2]);
        if (t) before = t[i];
    }
    return true;
}

size_t jg_motion_stream_most_outputs(const jg_motion_stream *s, size_t n, double seconds) {
    const double held_s = 6; /* what the resampler can have held back */
    double longest_step_s = JG_SLOW_SLACK * s->max_step_s, most_s = (double)n * longest_step_s;
    seconds = !(seconds > 0) ? 0 : seconds < most_s ? seconds : most_s;
    return (size_t)((seconds + 2 * longest_step_s + held_s) * (s->rate > 0 ? s->rate : JG_MOTION_RATE));
}

static void open_run(jg_motion_stream *s, const float xyz[3], double t) {
    jg_resampler *r = &s->resampler;
    r->running = 1;
    r->rate = s->rate > 0 ? s->rate : JG_MOTION_RATE;
    r->piece = s->piece ? (ptrdiff_t)s->piece : JG_MOTION_FRAME;
    r->origin = t;
    r->newest = t;
    s->counted_at = t;
    s->last_rate = 0;
    s->even = NULL;
    r->tick = 0;
    r->taken = 0;
    r->block = -1;
    r->ready = -JG_RESAMPLER_LEAD;
    for (int axis = 0; axis < 3; axis++) {
        r->value[axis] = xyz[axis];
        r->slope[axis] = 0;
        for (int i = 0; i < JG_WINDOW_OUTPUTS; i++) r->window[axis][i] = xyz[axis];
    }
    s->counted = ++s->samples - r->repeats;
}

static float input_rate(jg_motion_stream *s) {
    uint64_t kept = s->samples - s->resampler.repeats;
    double seconds = s->resampler.newest - s->counted_at;
    return seconds > 0 ? (float)((double)(kept - s->counted) / seconds) : 0;
}

static int is_slow_step(jg_motion_stream *s, double step_s) {
    if (!s->may_be_slow || step_s > fmin(JG_SLOW_SLACK * s->max_step_s, JG_LONGEST_STEP_S)) return 0;
    float rate = s->resampler.newest > s->counted_at ? input_rate(s) : s->last_rate;
    return rate * s->max_step_s < JG_SLOW_SLACK;
}

static void hand_on(jg_motion_stream *s, size_t count, float rate, jg_stretch_sink *sink, void *context) {
    jg_resampler *r = &s->resampler;
    jg_stretch stretch = {{0}, count, r->origin + (double)r->taken / r->rate, r->taken == 0, rate};
    for (int axis = 0; axis < 3; axis++) stretch.axis[axis] = r->out[axis] + JG_RESAMPLER_LEAD;
    sink(context, &stretch);
    r->taken += (int64_t)count;
    r->ready -= (ptrdiff_t)count;
    for (int axis = 0; axis < 3; axis++)
        memmove(r->out[axis] + JG_RESAMPLER_LEAD, stretch.axis[axis] + count, (size_t)r->ready * sizeof(float));
}

static void count_even_samples(jg_motion_stream *s, const float *xyz, size_t n) {
    jg_resampler *r = &s->resampler;
    s->samples += n;
    s->run_samples += n;
    r->newest = even_time(s, s->run_samples - 1);
    memcpy(r->value, xyz + 3 * (n - 1), sizeof r->value);
}

/* Outputs from the run's start, up to which samples cannot complete a stretch. */
static double next_due(const jg_resampler *r) { return (double)(r->taken + r->piece) + SETTLING_OUTPUTS; }

static bool even_samples_may_wait(const jg_motion_stream *s, size_t n) {
    int64_t last = (int64_t)(s->run_samples + s->waiting.count + n) - 1;
    return (double)last * JG_MOTION_RATE < next_due(&s->resampler) * s->even->rate;
}

/* It copies the times as it checks them. */
static bool timed_samples_may_wait(jg_motion_stream *s, const double *t, size_t n) {
    const jg_resampler *r = &s->resampler;
    if ((t[n - 1] - r->origin) * r->rate >= next_due(r) || t[n - 1] > JG_LARGEST_TIME) return false;
    double two_ticks_s = 2 / (r->rate * JG_TICKS);
    double *kept = s->waiting.t + s->waiting.count;
    double before = s->waiting.count ? kept[-1] : r->newest;
    for (size_t i = 0; i < n; before = t[i++]) {
        if (!(t[i] - before >= two_ticks_s && t[i] - before <= s->max_step_s)) return false;
        kept[i] = t[i];
    }
    return true;
}

bool jg_motion_stream_defer(jg_motion_stream *s, const float *xyz, const double *t, size_t n) {
    jg_waiting_samples *waiting = &s->waiting;
    if (!s->resampler.running || !n || n >= JG_MOST_WAITING - waiting->count) return false;
    bool may_wait = s->even ? !t && even_samples_may_wait(s, n) : t && timed_samples_may_wait(s, t, n);
    if (!may_wait || !s->kernels->copy_within(xyz, 3 * n, JG_LARGEST_SAMPLE, waiting->xyz + 3 * waiting->count))
        return false;
    waiting->count += n;
    return true;
}

void jg_motion_stream_catch_up(jg_motion_stream *s) {
    jg_resampler *r = &s->resampler;
    jg_waiting_samples *waiting = &s->waiting;
    size_t n = waiting->count;
    if (!n) return;
    if (s->even) {
        s->kernels->filter_evenly(r, s->even, waiting->xyz, n);
        count_even_samples(s, waiting->xyz, n);
    } else s->samples += s->kernels->resample(r, &jg_ramps, waiting->xyz, waiting->t, n, s->max_step_s);
    waiting->count = 0;
}

void jg_motion_stream_end_run(jg_motion_stream *s, jg_stretch_sink *sink, void *context) {
    jg_resampler *r = &s->resampler;
    if (!r->running) return;
    jg_motion_stream_catch_up(s);
    float rate = s->even ? (float)s->even->rate : input_rate(s);
    float held[3] = {r->value[0], r->value[1], r->value[2]};
    int64_t outputs =
        1 + (s->even ? (int64_t)((s->run_samples - 1) * JG_MOTION_RATE / (uint64_t)s->even->rate) : r->tick / JG_TICKS);
    uint64_t repeats = r->repeats;
    /* Holding the last value settles the outputs before it; those after it are dropped. */
    for (int settled = 0; !settled;) {
        double later = r->newest + 8 / r->rate;
        if (s->even) s->kernels->filter_evenly(r, s->even, held, 1);
        else s->kernels->resample(r, &jg_ramps, held, &later, 1, 32 / r->rate);
        settled = r->taken + r->ready >= outputs;
        if (settled) r->ready = (ptrdiff_t)(outputs - r->taken);
        while (r->ready >= r->piece) hand_on(s, (size_t)r->piece, rate, sink, context);
    }
    hand_on(s, (size_t)r->ready, rate, sink, context);
    r->repeats = repeats;
    r->running = 0;
}

void jg_motion_stream_push(jg_motion_stream *s, const float *xyz, const double *t, size_t n, jg_stretch_sink *sink,
                           void *context) {
    jg_resampler *r = &s->resampler;
    jg_motion_stream_catch_up(s);
    if (n && s->even) jg_motion_stream_end_run(s, sink, context);
    for (size_t i = 0; i < n;) {
        int is_long_step = r->running && t[i] - r->newest > s->max_step_s;
        if (is_long_step && !is_slow_step(s, t[i] - r->newest)) {
            s->gaps++;
            jg_motion_stream_end_run(s, sink, context);
        }
        if (!r->running) {
            open_run(s, xyz + 3 * i, t[i]);
            is_long_step = 0;
            i++;
        }
        size_t used = is_long_step ? s->kernels->resample(r, &jg_ramps, xyz + 3 * i, t + i, 1, JG_LONGEST_STEP_S)
                                   : s->kernels->resample(r, &jg_ramps, xyz + 3 * i, t + i, n - i, s->max_step_s);
        i += used;
        s->samples += used;
        if (r->ready < r->piece) continue;
        float rate = input_rate(s);
        s->counted = s->samples - r->repeats;
        s->counted_at = r->newest;
        s->last_rate = rate;
        while (r->ready >= r->piece) hand_on(s, (size_t)r->piece, rate, sink, context);
    }
}

static void open_even_run(jg_motion_stream *s, const jg_even_filter *filter, const float xyz[3], double t) {
    jg_resampler *r = &s->resampler;
    open_run(s, xyz, t);
    s->samples--; /* the filter has yet to take it */
    s->even = filter;
    s->run_samples = 0;
    r->phase = 0;
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < JG_WINDOW_OUTPUTS; i++) r->window[axis][i] = xyz[axis] * filter->lead[i];
}

void jg_motion_stream_push_even(jg_motion_stream *s, const jg_even_filter *filter, const float *xyz, uint64_t first,
                                size_t n, jg_stretch_sink *sink, void *context) {
    jg_resampler *r = &s->resampler;
    if (!n) return;
    jg_motion_stream_catch_up(s);
    if (!r->running) open_even_run(s, filter, xyz, (double)first / filter->rate);
    for (size_t i = 0; i < n;) {
        i += s->kernels->filter_evenly(r, filter, xyz + 3 * i, n - i);
        if (r->ready >= r->piece) hand_on(s, (size_t)r->piece, (float)filter->rate, sink, context);
    }
    count_even_samples(s, xyz, n);
}
