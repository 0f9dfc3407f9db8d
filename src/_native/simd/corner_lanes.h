/* corner_lanes.h: timed samples as the corners that the resampler adds, with consecutive samples in the lanes. */
#pragma once
#include <string.h>

#include "motion/resampler.h"

enum { CORNERS = JG_FULL_OR_SMALL(224, JG_SLICE) }; /* a frame at 50 Hz, so each loop below ends only once a frame */
enum { LEAD = JG_WIDE < 3 ? 3 : JG_WIDE };          /* floats before the values of corner 1, which are aligned */

/* Samples as corners of the line through them. Corner 0 is the last one already added. Values come three to a corner.
 * Short loops over these overlap better than one long loop. */
typedef struct {
    size_t count;
    int32_t tick[CORNERS + 2];       /* from the start of the resampler's window */
    JG_ALIGNED int32_t row[CORNERS]; /* bytes into the table where each one's ramp starts */
    JG_ALIGNED float value[LEAD + 3 * CORNERS];
    JG_ALIGNED float slope[LEAD + 3 * CORNERS]; /* of the line that ends at each */
    JG_ALIGNED float bend[3 * CORNERS];         /* the change of slope just after each */
} corners;

JG_INLINE size_t index_of(size_t corner) { return LEAD - 3 + 3 * corner; }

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

/* Returns how many are before `completing`. */
JG_INLINE size_t find_ticks(const jg_resampler *r, const double *t, size_t n, int32_t completing,
                            int32_t *restrict tick) {
    double origin = r->origin;
    double ticks_a_second = r->rate * JG_TICKS;
    double window_start = (double)(8 * r->block * JG_TICKS);
    uint32_t early = 0;
    for (size_t i = 0; i < n; i++) {
        tick[i] = (int32_t)((t[i] - origin) * ticks_a_second + 0.5 - window_start);
        early += tick[i] < completing;
    }
    return early;
}

/* Whether each of the n samples is a corner: none repeats a tick, or may follow a gap. */
JG_INLINE bool are_plain(const int32_t *tick, size_t n, uint32_t surely_no_gap) {
    uint32_t longest = 0;
    for (size_t i = 0; i < n; i++) {
        uint32_t step = (uint32_t)(tick[i + 1] - tick[i] - 1);
        longest = step > longest ? step : longest;
    }
    return longest < surely_no_gap;
}

/* GCC makes a memcpy of this size into a string instruction, which takes longer to start than this does to finish. */
JG_INLINE void copy_floats(const float *in, size_t n, float *out) {
    if (n < JG_WIDE) memcpy(out, in, n * sizeof *in);
    else
        for (size_t i = 0; i < n; i += JG_WIDE)
            w_store(out + jg_min(i, n - JG_WIDE), w_load(in + jg_min(i, n - JG_WIDE)));
}

/* The slow way, for samples that are not all plain. Returns how many it took. */
static size_t pick_corners(const jg_resampler *r, const float *xyz, const double *t, size_t n, double max_step_s,
                           int32_t completing, corners *c) {
    size_t count = 0, i = 0;
    double newest = r->newest;
    for (; i < n && (!count || c->tick[count - 1] < completing) && t[i] - newest <= max_step_s; i++) {
        newest = t[i];
        if (c->tick[i + 1] <= c->tick[count]) continue;
        c->tick[++count] = c->tick[i + 1];
        memcpy(c->value + index_of(count), xyz + 3 * i, sizeof r->value);
    }
    c->count = count;
    return i;
}

/* Takes samples until there is no room, a frame will be ready, or the next step is a gap. Returns how many. */
static size_t find_corners(jg_resampler *r, const float *xyz, const double *t, size_t n, double max_step_s,
                           corners *c) {
    int32_t blocks = (int32_t)(r->piece - r->ready + 7) / 8;
    int32_t completing = (8 * (blocks - 1) + JG_RAMP_CENTRE + 1) * JG_TICKS;
    int64_t window_start = 8 * r->block * JG_TICKS;
    c->tick[0] = (int32_t)(r->tick - window_start);
    memcpy(c->value + index_of(0), r->value, sizeof r->value);
    memcpy(c->slope + index_of(0), r->slope, sizeof r->slope);
    size_t seen = jg_min(n, CORNERS);
    while (t[seen - 1] - t[0] > CORNERS * JG_LONGEST_STEP_S) seen /= 2; /* ticks far past a gap would overflow */
    size_t early = (c->tick[0] < completing) + find_ticks(r, t, seen, completing, c->tick + 1);
    size_t taken = jg_min(seen, early + 1); /* a corner is added once the next one gives its bend */
    c->count = taken;
    if (are_plain(c->tick, seen, (uint32_t)(max_step_s * r->rate * JG_TICKS / 2)))
        copy_floats(xyz, 3 * taken, c->value + LEAD);
    else taken = pick_corners(r, xyz, t, seen, max_step_s, completing, c);
    r->repeats += taken - c->count;
    r->newest = t[taken - 1];
    r->tick = window_start + c->tick[c->count];
    return taken;
}

/* From each corner's three values to those of the next. */
JG_INLINE wide change_at_corner(const float *at) {
    return w_sub(w_load(at), JG_WIDE < 3 ? w_load(at - 3) : w_load_shifted(at - JG_WIDE, JG_WIDE - 3));
}

/* It works in whole vectors, and what it finds past the last corner is never read. */
static void find_bends(corners *c) {
    JG_ALIGNED float per_step[3 * CORNERS];
    size_t padded = (c->count + JG_WIDE - 1) / JG_WIDE * JG_WIDE;
    for (size_t k = 0; k < padded; k++) {
        uint32_t tick = (uint32_t)c->tick[k];
        int32_t place = (int32_t)(tick % JG_TICKS * JG_RAMP_LENGTH) - (int32_t)(tick / JG_TICKS) + JG_RAMP_CENTRE;
        c->row[k] = place * (int32_t)sizeof(float);
        float scale = JG_TICKS / (float)(int32_t)((uint32_t)c->tick[k + 1] - tick);
        for (size_t axis = 0; axis < 3; axis++) per_step[3 * k + axis] = scale;
    }
    c->tick[c->count] = INT32_MAX; /* these end the loop that adds the ramps */
    c->tick[c->count + 1] = INT32_MAX;
    for (size_t i = 0; i < 3 * padded; i += JG_WIDE)
        w_store(c->slope + LEAD + i, w_mul(change_at_corner(c->value + LEAD + i), w_load(per_step + i)));
    for (size_t i = 0; i < 3 * padded; i += JG_WIDE) w_store(c->bend + i, change_at_corner(c->slope + LEAD + i));
}
