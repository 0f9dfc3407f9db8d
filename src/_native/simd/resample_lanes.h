/* resample_lanes.h: the resampler's inner loops, with consecutive outputs in the lanes. See motion/resampler.h. */
#pragma once
#include <string.h>

#include "motion/even.h"

enum { CORNERS = JG_FULL_OR_SMALL(224, JG_SLICE) }; /* a frame at 50 Hz, so each loop below ends only once a frame */
enum { SPARE = JG_FULL_OR_SMALL(3 * JG_LANES, 4) };
enum { BLOCK_VECTORS = 8 / JG_LANES, WINDOW_VECTORS = JG_WINDOW_OUTPUTS / JG_LANES };

/* Samples as corners of the line through them. Entry 0 is the last one already added. Values come three to a corner,
 * with room for whole vectors at the end. Short loops over these overlap better than one long loop. */
typedef struct {
    size_t count;
    int32_t tick[CORNERS + 1];                                    /* from the start of the resampler's window */
    int32_t row[CORNERS];                                         /* where each one's ramp starts in the table */
    float value[3 * CORNERS + SPARE], slope[3 * CORNERS + SPARE]; /* of the line that ends at each */
    float bend[3 * CORNERS + SPARE];                              /* the change of slope just after each */
} corners;

/* A step that is negative has its top bit set, and one that is not finite carries into it. Unlike comparisons, this
 * vectorises on every instruction set. */
static int in_order(const double *t, size_t n) {
    uint64_t seen = 0;
    for (size_t i = 1; i < n; i++) {
        double step = t[i] - t[i - 1];
        uint64_t bits;
        memcpy(&bits, &step, sizeof bits);
        seen |= bits | (bits + ((uint64_t)1 << 52));
    }
    return !(seen >> 63);
}

static void count_times(uint64_t first, double step_s, size_t n, double *t) {
    for (int32_t i = 0; i < (int32_t)n; i++) t[i] = ((double)first + i) * step_s;
}

JG_INLINE int32_t tick_of(double t, double origin, double ticks_a_second, double window_start) {
    return (int32_t)((t - origin) * ticks_a_second + 0.5 - window_start);
}

/* How many of the n sorted times are before `limit`, or one fewer. */
JG_INLINE size_t count_before(const double *t, size_t n, double limit) {
    size_t first = 0;
    for (; n > 1; n -= n / 2) first += t[first + n / 2] < limit ? n / 2 : 0;
    return first;
}

/* Takes, in loops that vectorise, the samples before the first that repeats a tick, may follow a gap, or may complete
 * a frame. Returns how many. */
JG_INLINE size_t take_plain_samples(const jg_resampler *r, const float *xyz, const double *t, size_t n,
                                    double max_step_s, int32_t completing, corners *c) {
    double origin = r->origin;
    double ticks_a_second = r->rate * JG_TICKS;
    double window_start = (double)(8 * r->block * JG_TICKS);
    uint32_t surely_no_gap = (uint32_t)(max_step_s * ticks_a_second / 2);
    n = count_before(t, n, origin + (window_start + completing - 2) / ticks_a_second);
    for (size_t i = 0; i < n; i++) c->tick[i + 1] = tick_of(t[i], origin, ticks_a_second, window_start);
    uint32_t longest = 0;
    for (size_t i = 0; i < n; i++) {
        uint32_t step = (uint32_t)(c->tick[i + 1] - c->tick[i] - 1);
        longest = step > longest ? step : longest;
    }
    size_t plain = longest < surely_no_gap ? n : 0;
    while (plain < n && (uint32_t)(c->tick[plain + 1] - c->tick[plain] - 1) < surely_no_gap) plain++;
    memcpy(c->value + 3, xyz, 3 * plain * sizeof *xyz);
    return plain;
}

/* Takes samples until there is no room, a frame will be ready, or the next step is a gap. Returns how many. */
static size_t find_corners(jg_resampler *r, const float *xyz, const double *t, size_t n, double max_step_s,
                           corners *c) {
    int32_t blocks = (int32_t)(r->piece - r->ready + 7) / 8;
    int32_t completing = (8 * (blocks - 1) + JG_RAMP_CENTRE + 1) * JG_TICKS;
    int64_t window_start = 8 * r->block * JG_TICKS;
    c->tick[0] = (int32_t)(r->tick - window_start);
    memcpy(c->value, r->value, sizeof r->value);
    memcpy(c->slope, r->slope, sizeof r->slope);
    n = jg_min(n, CORNERS);
    size_t count = take_plain_samples(r, xyz, t, n, max_step_s, completing, c);
    size_t i = count;
    double newest = i ? t[i - 1] : r->newest;
    for (; i < n && (!count || c->tick[count - 1] < completing) && t[i] - newest <= max_step_s; i++) {
        newest = t[i];
        int32_t tick = tick_of(newest, r->origin, r->rate * JG_TICKS, (double)window_start);
        if (tick <= c->tick[count]) continue;
        c->tick[++count] = tick;
        memcpy(c->value + 3 * count, xyz + 3 * i, sizeof r->value);
    }
    r->repeats += i - count;
    r->newest = newest;
    r->tick = window_start + c->tick[count];
    c->count = count;
    return i;
}

static void find_bends(corners *c) {
    float per_step[3 * CORNERS + SPARE];
    size_t values = 3 * c->count;
    for (size_t k = 0; k < c->count; k++) {
        float scale = JG_TICKS / (float)(c->tick[k + 1] - c->tick[k]);
        for (size_t axis = 0; axis < 3; axis++) per_step[3 * k + axis] = scale;
    }
    for (size_t k = 0; k < c->count; k++) {
        uint32_t tick = (uint32_t)c->tick[k];
        c->row[k] = (int32_t)(tick % JG_TICKS * JG_RAMP_LENGTH) - (int32_t)(tick / JG_TICKS) + JG_RAMP_CENTRE;
    }
    c->tick[c->count] = INT32_MAX; /* which ends the loop that adds the ramps */
    v_store(per_step + values, v_zero());
    v_store(c->value + values + 3, v_zero());
    for (size_t i = 0; i < values; i += JG_LANES)
        v_store(c->slope + i + 3, v_mul(v_sub(v_load(c->value + i + 3), v_load(c->value + i)), v_load(per_step + i)));
    for (size_t i = 0; i < values; i += JG_LANES)
        v_store(c->bend + i, v_sub(v_load(c->slope + i + 3), v_load(c->slope + i)));
}

JG_INLINE void load_window(const jg_resampler *r, vec window[3][WINDOW_VECTORS]) {
    for (int axis = 0; axis < 3; axis++)
        for (int j = 0; j < WINDOW_VECTORS; j++) window[axis][j] = v_load(r->window[axis] + JG_LANES * j);
}

JG_INLINE void store_window(jg_resampler *r, vec window[3][WINDOW_VECTORS]) {
    for (int axis = 0; axis < 3; axis++)
        for (int j = 0; j < WINDOW_VECTORS; j++) v_store(r->window[axis] + JG_LANES * j, window[axis][j]);
}

JG_INLINE void add_to_window(vec window[3][WINDOW_VECTORS], const float *row, const float size[3]) {
    vec shape[WINDOW_VECTORS];
    for (int j = 0; j < WINDOW_VECTORS; j++) shape[j] = v_load(row + JG_LANES * j);
    for (int axis = 0; axis < 3; axis++)
        for (int j = 0; j < WINDOW_VECTORS; j++) window[axis][j] = v_fma(v_set(size[axis]), shape[j], window[axis][j]);
}

/* Hands over one vector of an axis's first block, and takes in a fresh one for its last. */
JG_INLINE void move_window(vec window[WINDOW_VECTORS], size_t part, float *out, vec fresh) {
    v_store(out + part * JG_LANES, window[part]);
    window[part] = window[BLOCK_VECTORS + part];
    window[BLOCK_VECTORS + part] = window[2 * BLOCK_VECTORS + part];
    window[2 * BLOCK_VECTORS + part] = fresh;
}

/* The resampler's loops leave memory idle, so they fetch the samples of the next slice. */
JG_INLINE void fetch_next_slice(const void *samples, size_t size, size_t lines) {
    for (size_t line = 0; line < lines; line++) fetch_ahead(samples, JG_SLICE * size + 64 * line);
}

/* Kept apart, or its window would not stay in registers. */
JG_APART void add_ramps(jg_resampler *r, const jg_ramp_table *ramp, const corners *c, const float *xyz,
                        const double *t) {
    static const float counting[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    vec window[3][WINDOW_VECTORS];
    load_window(r, window);
    const float *bend = c->bend;
    ptrdiff_t ready = r->ready;
    int32_t first = 0;
    for (size_t k = 0;; first += 8, ready += 8) {
        const float *rows = (const float *)ramp->row + first;
        int32_t limit = (first + JG_RAMP_CENTRE + 1) * JG_TICKS;
        for (; c->tick[k] < limit; k++, bend += 3) add_to_window(window, rows + c->row[k], bend);
        if (k == c->count) break;
        fetch_next_slice(xyz + 3 * k, 3 * sizeof *xyz, 5);
        fetch_next_slice(t + k, sizeof *t, 3);
        float to_fresh = (float)((first + 24) * JG_TICKS - c->tick[k]) * (1.0f / JG_TICKS);
        for (size_t part = 0; part < BLOCK_VECTORS; part++) {
            vec ahead = v_offset(v_load(counting + part * JG_LANES), to_fresh);
            for (size_t axis = 0; axis < 3; axis++)
                move_window(window[axis], part, r->out[axis] + JG_RESAMPLER_LEAD + ready,
                            v_fma(ahead, v_set(c->slope[3 * k + axis]), v_set(c->value[3 * k + axis])));
        }
    }
    store_window(r, window);
    memcpy(r->value, c->value + 3 * c->count, sizeof r->value);
    memcpy(r->slope, c->slope + 3 * c->count, sizeof r->slope);
    r->ready = ready;
    r->block += first / 8;
}

/* Consumes samples of the current run until a frame is ready or the next step is a gap. Returns how many. */
static size_t resample(jg_resampler *r, const jg_ramp_table *ramp, const float *xyz, const double *t, size_t n,
                       double max_step_s) {
    size_t used = 0;
    while (used < n && r->ready < r->piece && t[used] - r->newest <= max_step_s) {
        corners c;
        size_t taken = find_corners(r, xyz + 3 * used, t + used, n - used, max_step_s, &c);
        find_bends(&c);
        add_ramps(r, ramp, &c, xyz + 3 * used, t + used);
        used += taken;
    }
    return used;
}

/* Consumes evenly timed samples until a frame is ready. Returns how many. */
static size_t filter_evenly(jg_resampler *r, const jg_even_filter *filter, const float *xyz, size_t n) {
    vec window[3][WINDOW_VECTORS];
    load_window(r, window);
    size_t phase = r->phase;
    ptrdiff_t ready = r->ready;
    size_t used = 0;
    while (used < n && ready < r->piece) {
        size_t count = jg_min(filter->stretch[phase], n - used);
        const float *sample = xyz + 3 * used;
        const float *tap = (const float *)filter->tap + phase * JG_WINDOW_OUTPUTS;
        fetch_next_slice(sample, 3 * sizeof *sample, 5);
        for (size_t i = 0; i < count; i++) add_to_window(window, tap + i * JG_WINDOW_OUTPUTS, sample + 3 * i);
        used += count;
        phase += count;
        if (filter->ends_block[phase - 1]) {
            for (size_t axis = 0; axis < 3; axis++)
                for (size_t part = 0; part < BLOCK_VECTORS; part++)
                    move_window(window[axis], part, r->out[axis] + JG_RESAMPLER_LEAD + ready, v_zero());
            ready += 8;
        }
        if (phase == filter->period) phase = 0;
    }
    store_window(r, window);
    r->phase = phase;
    r->ready = ready;
    return used;
}
