"""Binding of the duty-cycled motion detectors. Samples are rows of (start, end, metric)."""

import numpy as np


cdef extern from "detectors/cycle.h" nogil:
    enum: JG_METRICS, JG_MOST_AVERAGED, JG_MOST_READINGS
    ctypedef enum jg_metric:
        pass
    ctypedef struct jg_sample:
        pass
    ctypedef struct jg_cycle:
        jg_metric metric
        double sample_s, period_s, max_gap_s, newest, due, start
        size_t averaged, held, measured
        double recent[64]
        float xyz[6144]
    void jg_cycle_reset(jg_cycle *s)
    int jg_cycle_accepts(const jg_cycle *s, const float *xyz, const double *t, size_t n)
    size_t jg_cycle_push(
        jg_cycle *s, const float *xyz, const double *t, size_t n, jg_sample *out, size_t capacity, size_t *used)
    size_t jg_cycle_close(jg_cycle *s, jg_sample *out)


MOST_AVERAGED = JG_MOST_AVERAGED


cdef class CycleKernel:
    cdef jg_cycle native

    def __cinit__(self, int metric, double sample_s, double period_s, double max_gap_s, size_t averaged):
        if not (0 <= metric < JG_METRICS and 0 < averaged <= JG_MOST_AVERAGED and 0 < sample_s <= period_s):
            raise ValueError("no such metric or duty cycle")
        self.native.metric, self.native.averaged = <jg_metric>metric, averaged
        self.native.sample_s, self.native.period_s, self.native.max_gap_s = sample_s, period_s, max_gap_s
        jg_cycle_reset(&self.native)

    @property
    def newest(self):
        return self.native.newest

    @property
    def wanted_from(self):
        return self.native.start if self.native.held else self.native.due

    def state(self):
        cdef jg_cycle *s = &self.native
        return {
            "newest": s.newest,
            "due": s.due,
            "start": s.start,
            "measured": s.measured,
            "recent": np.array([s.recent[i] for i in range(s.averaged)]),
            "xyz": np.array([s.xyz[i] for i in range(3 * s.held)], np.float32),
        }

    def restore(self, state):
        cdef jg_cycle *s = &self.native
        recent, xyz = state["recent"], state["xyz"]
        if <size_t>len(recent) != s.averaged or len(xyz) >= 3 * JG_MOST_READINGS or not np.isfinite(xyz).all():
            raise ValueError("the detector's readings do not fit it")
        s.newest = state["newest"]
        s.due = state["due"]
        s.start = state["start"]
        s.measured = state["measured"]
        s.held = len(xyz) // 3
        for i in range(s.averaged):
            s.recent[i] = recent[i]
        for i in range(3 * s.held):
            s.xyz[i] = xyz[i]

    def push(self, const float[:, ::1] xyz not None, const double[::1] t not None):
        """None, with nothing changed, if a value or a time is unusable."""
        cdef size_t n = t.shape[0], done = 0, found = 0, used = 0
        cdef bint fine
        cdef double[:, ::1] out
        if xyz.shape[1] != 3 or xyz.shape[0] != t.shape[0]:
            raise ValueError("xyz must hold three values for each time")
        with nogil:
            fine = jg_cycle_accepts(&self.native, &xyz[0, 0], &t[0], n)
        if not fine:
            return None
        rows = np.empty((n // 64 + 2, 3))
        while done < n:
            if found == <size_t>len(rows):
                rows = np.concatenate([rows, rows])
            out = rows
            with nogil:
                found += jg_cycle_push(
                    &self.native, &xyz[done, 0], &t[done], n - done,
                    <jg_sample *>&out[found, 0], out.shape[0] - found, &used)
                done += used
        return rows[:found]

    def flush(self):
        rows = np.empty((1, 3))
        cdef double[:, ::1] out = rows
        found = jg_cycle_close(&self.native, <jg_sample *>&out[0, 0])
        jg_cycle_reset(&self.native)
        return rows[:found]
