/* resample_lanes.h: the resampler's inner loop, with consecutive outputs in the lanes. See motion/resampler.h. */
#pragma once
#include "motion/resampler.h"

/* Consumes samples of the current run until a frame is ready or the next step is a gap. Returns how many. */
static size_t resample(jg_resampler *r, const jg_ramp_table *ramp, const float *xyz, const double *t, size_t n,
                       double max_step_s) {
    static const float counting[JG_LANES] = {0, 1, 2, 3, 4, 5, 6, 7};
    vec window[3][3];
    float value[3], slope[3];
    for (int axis = 0; axis < 3; axis++) {
        value[axis] = r->value[axis], slope[axis] = r->slope[axis];
        for (int j = 0; j < 3; j++) window[axis][j] = v_load(r->window[axis] + 8 * j);
    }
    int64_t tick = r->tick, first = 8 * r->block;
    ptrdiff_t ready = r->ready;
    double origin = r->origin, newest = r->newest;
    size_t i = 0;
    for (; i < n && ready < JG_MOTION_FRAME && t[i] - newest <= max_step_s; i++) {
        newest = t[i];
        int64_t next = (int64_t)((newest - origin) * (JG_MOTION_RATE * JG_TICKS) + 0.5);
        if (next <= tick) {
            r->repeats++;
            continue;
        }
        int64_t step = (int64_t)((uint64_t)tick / JG_TICKS);
        for (; step - first > JG_RAMP_CENTRE; first += 8, ready += 8) {
            vec ahead = v_offset(v_load(counting), (float)((first + 24) * JG_TICKS - tick) * (1.0f / JG_TICKS));
            for (int axis = 0; axis < 3; axis++) {
                v_store(r->out[axis] + JG_RESAMPLER_LEAD + ready, window[axis][0]);
                window[axis][0] = window[axis][1];
                window[axis][1] = window[axis][2];
                window[axis][2] = v_fma(ahead, v_set(slope[axis]), v_set(value[axis]));
            }
        }
        const float *row = ramp->row[(uint64_t)tick % JG_TICKS] + (first - step + JG_RAMP_CENTRE);
        float per_step = JG_TICKS / (float)(next - tick);
        for (int axis = 0; axis < 3; axis++) {
            float sample = xyz[3 * i + axis], onward = (sample - value[axis]) * per_step;
            vec bend = v_set(onward - slope[axis]);
            for (int j = 0; j < 3; j++) window[axis][j] = v_fma(bend, v_load(row + 8 * j), window[axis][j]);
            value[axis] = sample, slope[axis] = onward;
        }
        tick = next;
    }
    for (int axis = 0; axis < 3; axis++) {
        r->value[axis] = value[axis], r->slope[axis] = slope[axis];
        for (int j = 0; j < 3; j++) v_store(r->window[axis] + 8 * j, window[axis][j]);
    }
    r->tick = tick, r->block = first / 8, r->ready = ready, r->newest = newest;
    return i;
}
