/* resample_lanes.h: the resampler's inner loops, with consecutive outputs in the lanes. See motion/resampler.h. */
#pragma once
#include <string.h>

#include "motion/even.h"

enum { BLOCK_VECTORS = 8 / JG_LANES };

/* The window's three blocks, in registers. */
typedef struct {
    cvec front[3][BLOCK_VECTORS]; /* two blocks, which share a register where that is wide enough */
    vec back[3][BLOCK_VECTORS];
} window;

JG_INLINE cvec load_two_blocks(const float *at) {
    return JG_LANES == 8 ? c_load((jg_lanes *)at, 0) : c_join(v_load(at), v_load(at + 8));
}

JG_INLINE void load_window(const jg_resampler *r, window *w) {
    JG_UNROLLED
    for (int axis = 0; axis < 3; axis++)
        for (int j = 0; j < BLOCK_VECTORS; j++) {
            w->front[axis][j] = load_two_blocks(r->window[axis] + j);
            w->back[axis][j] = v_load(r->window[axis] + j + 16);
        }
}

JG_INLINE void store_window(jg_resampler *r, const window *w) {
    JG_UNROLLED
    for (int axis = 0; axis < 3; axis++)
        for (int j = 0; j < BLOCK_VECTORS; j++) {
            v_store(r->window[axis] + j, c_real(w->front[axis][j]));
            v_store(r->window[axis] + j + 8, c_imaginary(w->front[axis][j]));
            v_store(r->window[axis] + j + 16, w->back[axis][j]);
        }
}

JG_INLINE void add_to_window(window *w, const float *row, const float size[3]) {
    for (int j = 0; j < BLOCK_VECTORS; j++) {
        JG_UNROLLED
        for (int axis = 0; axis < 3; axis++) {
            cvec by = c_set(size[axis]);
            w->front[axis][j] = c_fma_by_parts(by, load_two_blocks(row + j), w->front[axis][j]);
            w->back[axis][j] = v_fma(c_real(by), v_load(row + j + 16), w->back[axis][j]);
        }
    }
}

/* Hands over a vector of an axis's first block, and takes in a fresh one for its last. */
JG_INLINE void move_window(window *w, size_t axis, size_t j, float *out, vec fresh) {
    v_store(out + j, c_real(w->front[axis][j]));
    w->front[axis][j] = c_join(c_imaginary(w->front[axis][j]), w->back[axis][j]);
    w->back[axis][j] = fresh;
}

/* The resampler's loops leave memory idle, so they fetch the samples of the next slice, and a few more so that its
 * last ones have arrived by the time that it is checked. */
JG_INLINE void fetch_next_slice(const void *samples, size_t size, size_t lines) {
    for (size_t line = 0; line < lines; line++) fetch_ahead(samples, (JG_SLICE + JG_SLICE / 4) * size + 64 * line);
}

JG_INLINE void add_ramp(window *w, const corners *c, size_t corner, const float *rows) {
    add_to_window(w, (const float *)((const char *)rows + c->row[corner]), c->bend + 3 * corner);
}

/* Kept apart, or its window would not stay in registers. */
JG_APART void add_ramps(jg_resampler *r, const jg_ramp_table *ramp, const corners *c, const float *xyz,
                        const double *t) {
    window w;
    load_window(r, &w);
    ptrdiff_t ready = r->ready;
    int32_t first = 0;
    for (size_t k = 0;; first += 8, ready += 8) {
        const float *rows = (const float *)ramp->row + first;
        int32_t limit = (first + JG_RAMP_CENTRE + 1) * JG_TICKS;
        fetch_next_slice(xyz + 3 * k, 3 * sizeof *xyz, 5);
        fetch_next_slice(t + k, sizeof *t, 4);
        for (; c->tick[k + 1] < limit; k += 2) { /* two at a time halves the loop's own cost */
            add_ramp(&w, c, k, rows);
            add_ramp(&w, c, k + 1, rows);
        }
        if (c->tick[k] < limit) add_ramp(&w, c, k++, rows);
        if (k == c->count) break;
        float to_fresh = (float)((first + 24) * JG_TICKS - c->tick[k]) * (1.0f / JG_TICKS);
        for (size_t j = 0; j < BLOCK_VECTORS; j++) {
            vec ahead = v_offset(v_counting(), to_fresh + (float)j);
            JG_UNROLLED
            for (size_t axis = 0; axis < 3; axis++) {
                vec fresh = v_fma(ahead, v_set(c->slope[index_of(k) + axis]), v_set(c->value[index_of(k) + axis]));
                move_window(&w, axis, j, r->out[axis] + JG_RESAMPLER_LEAD + ready, fresh);
            }
        }
    }
    store_window(r, &w);
    memcpy(r->value, c->value + index_of(c->count), sizeof r->value);
    memcpy(r->slope, c->slope + index_of(c->count), sizeof r->slope);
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
    window w;
    load_window(r, &w);
    size_t phase = r->phase;
    ptrdiff_t ready = r->ready;
    size_t used = 0;
    while (used < n && ready < r->piece) {
        size_t count = jg_min(filter->stretch[phase], n - used);
        const float *sample = xyz + 3 * used;
        const float *tap = (const float *)filter->tap + phase * JG_TAP_ROW;
        fetch_next_slice(sample, 3 * sizeof *sample, 5);
        for (size_t pairs = count / 2; pairs; pairs--, tap += 2 * JG_TAP_ROW, sample += 6) {
            add_to_window(&w, tap, sample);
            add_to_window(&w, tap + JG_TAP_ROW, sample + 3);
        }
        if (count % 2) add_to_window(&w, tap, sample);
        used += count;
        phase += count;
        if (filter->ends_block[phase - 1]) {
            JG_UNROLLED
            for (size_t axis = 0; axis < 3; axis++)
                for (size_t j = 0; j < BLOCK_VECTORS; j++)
                    move_window(&w, axis, j, r->out[axis] + JG_RESAMPLER_LEAD + ready, v_zero());
            ready += 8;
        }
        if (phase == filter->period) phase = 0;
    }
    store_window(r, &w);
    r->phase = phase;
    r->ready = ready;
    return used;
}
