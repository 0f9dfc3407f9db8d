"""Bindings of the location kernels. Fixes are rows of (t, x, y, z, accuracy), stays of (start, end, x, y, z)."""

from libc.stdint cimport int32_t, uint8_t

import numpy as np


cdef extern from "location/fixes.h" nogil:
    const double JG_EARTH_RADIUS_M
    ctypedef struct jg_fix:
        double t
    ctypedef struct jg_screen:
        double max_accuracy_m
        size_t impossible, inaccurate, repeated
    size_t jg_screen_process(
        jg_screen *s, const double *t, const double *degrees, const double *accuracy, size_t n, jg_fix *out)

cdef extern from "location/spikes.h" nogil:
    ctypedef struct jg_spikes:
        size_t dropped
    size_t jg_spikes_process(jg_spikes *s, const jg_fix *fixes, size_t n, bint final, jg_fix *out, size_t *used)

cdef extern from "location/stays.h" nogil:
    ctypedef struct jg_stay:
        pass
    ctypedef struct jg_stays:
        double radius_m, min_stay_s, gap_radius_m, excursion_s
        jg_fix anchor, last
        size_t strays
    size_t jg_stays_process(jg_stays *s, const jg_fix *fixes, size_t n, bint final, jg_stay *out, size_t *used)

cdef extern from "location/path.h" nogil:
    size_t jg_path_average(const jg_fix *fixes, size_t n, double slot_s, jg_fix *out)
    void jg_path_progress(const jg_fix *fixes, size_t n, double min_step_m, double *metres)

cdef extern from "location/modes.h" nogil:
    enum: JG_MODES
    void jg_modes_decode(double *cost, size_t n, double change_cost, uint8_t *modes)

cdef extern from "location/itinerary.h" nogil:
    enum: JG_STATES, JG_PROGRESS_LEVELS
    ctypedef struct jg_arrival:
        pass
    ctypedef struct jg_itinerary:
        size_t cells
        const float *cost
        const float *change
        const float *boarding
        const int32_t *gap
        const uint8_t *advance
        const jg_arrival *arrival
        const float *excess
    size_t jg_itinerary_scratch(const jg_itinerary *day)
    void jg_itinerary_decode(const jg_itinerary *day, uint8_t *scratch, uint8_t *states)


cdef enum:
    COLUMNS = 5

EARTH_RADIUS_M = JG_EARTH_RADIUS_M
PROGRESS_LEVELS = JG_PROGRESS_LEVELS


cdef const double *flat(const double[::1] values, Py_ssize_t size) except? NULL:
    if values.shape[0] != size:
        raise ValueError(f"expected {size} values, got {values.shape[0]}")
    return &values[0]


cdef const double *rows(const double[:, ::1] values, Py_ssize_t columns) except? NULL:
    if values.shape[1] != columns:
        raise ValueError(f"expected {columns} columns, got {values.shape[1]}")
    return &values[0, 0]


cdef class Screen:
    cdef jg_screen state

    def __cinit__(self, double max_accuracy_m):
        self.state.max_accuracy_m = max_accuracy_m

    @property
    def dropped(self):
        return self.state.impossible, self.state.inaccurate, self.state.repeated

    def process(self, const double[::1] t not None, const double[::1] degrees not None, const double[::1] accuracy):
        cdef size_t n = t.shape[0], kept
        cdef const double *pairs = flat(degrees, 2 * n)
        cdef const double *metres = NULL
        if accuracy is not None:
            metres = flat(accuracy, n)
        fixes = np.empty((n, COLUMNS))
        cdef double[:, ::1] out = fixes
        with nogil:
            kept = jg_screen_process(&self.state, &t[0], pairs, metres, n, <jg_fix *>&out[0, 0])
        return fixes[:kept]


cdef class Spikes:
    cdef jg_spikes state

    @property
    def dropped(self):
        return self.state.dropped

    def process(self, const double[:, ::1] fixes not None, bint final):
        cdef const jg_fix *first = <const jg_fix *>rows(fixes, COLUMNS)
        cdef size_t kept, used
        good = np.empty((fixes.shape[0], COLUMNS))
        cdef double[:, ::1] out = good
        with nogil:
            kept = jg_spikes_process(&self.state, first, fixes.shape[0], final, <jg_fix *>&out[0, 0], &used)
        return good[:kept], used


cdef class Stays:
    cdef jg_stays state

    def __cinit__(self, double radius_m, double min_stay_s, double gap_radius_m, double excursion_s):
        self.state.radius_m = radius_m
        self.state.min_stay_s = min_stay_s
        self.state.gap_radius_m = gap_radius_m
        self.state.excursion_s = excursion_s

    @property
    def strays(self):
        return self.state.strays

    @property
    def candidate(self):
        return self.state.anchor.t, self.state.last.t

    def process(self, const double[:, ::1] fixes not None, bint final):
        cdef const jg_fix *first = <const jg_fix *>rows(fixes, COLUMNS)
        cdef size_t found, used
        stays = np.empty((fixes.shape[0] + 1, COLUMNS))
        cdef double[:, ::1] out = stays
        with nogil:
            found = jg_stays_process(&self.state, first, fixes.shape[0], final, <jg_stay *>&out[0, 0], &used)
        return stays[:found].copy(), used


def average_path(const double[:, ::1] fixes not None, double slot_s):
    cdef const jg_fix *first = <const jg_fix *>rows(fixes, COLUMNS)
    cdef size_t written
    points = np.empty((fixes.shape[0], COLUMNS))
    cdef double[:, ::1] out = points
    with nogil:
        written = jg_path_average(first, fixes.shape[0], slot_s, <jg_fix *>&out[0, 0])
    return points[:written]


def path_progress(const double[:, ::1] fixes not None, double min_step_m):
    cdef const jg_fix *first = <const jg_fix *>rows(fixes, COLUMNS)
    metres = np.empty(max(fixes.shape[0] - 1, 0))
    cdef double[::1] out = metres
    with nogil:
        jg_path_progress(first, fixes.shape[0], min_step_m, &out[0])
    return metres


def decode_modes(double[:, ::1] cost not None, double change_cost):
    cdef double *first = <double *>rows(cost, JG_MODES)
    modes = np.empty(cost.shape[0], np.uint8)
    cdef uint8_t[::1] out = modes
    with nogil:
        jg_modes_decode(first, cost.shape[0], change_cost, &out[0])
    return modes


def decode_itinerary(
    *, const float[:, ::1] cost not None, const float[:, ::1] change not None, const float[::1] boarding not None,
    const int32_t[::1] gap not None, const uint8_t[:, ::1] advance not None, const float[:, ::1] arrival not None,
    const float[::1] excess not None,
):
    cdef Py_ssize_t cells = cost.shape[0]
    if not boarding.shape[0] == gap.shape[0] == advance.shape[0] == cells:
        raise ValueError(f"expected a row for each of {cells} cells")
    if not cost.shape[1] == advance.shape[1] == change.shape[0] == change.shape[1] == JG_STATES:
        raise ValueError(f"expected {JG_STATES} states")
    if arrival.shape[1] != 3 or np.max(gap, initial=-1) >= arrival.shape[0]:
        raise ValueError("expected three terms of arrival for each gap")
    if excess.shape[0] != JG_PROGRESS_LEVELS:
        raise ValueError(f"expected {JG_PROGRESS_LEVELS} costs of excess")
    cdef jg_itinerary day = jg_itinerary(
        cells, &cost[0, 0], &change[0, 0], &boarding[0], &gap[0], &advance[0, 0],
        <const jg_arrival *>&arrival[0, 0], &excess[0])
    cdef uint8_t[::1] scratch = np.empty(jg_itinerary_scratch(&day), np.uint8)
    states = np.empty(cells, np.uint8)
    cdef uint8_t[::1] out = states
    with nogil:
        jg_itinerary_decode(&day, &scratch[0], &out[0])
    return states
