"""Bindings of the travel model's kernels. Fixes are rows of (t, x, y, z, accuracy).

`last` has the latest fix that a stream has kept as its one row, or no row at the start.
"""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport sqrt
from libc.stdint cimport uint8_t, uint16_t

import numpy as np


cdef extern from "location/fixes.h" nogil:
    const double JG_EARTH_RADIUS_M
    ctypedef struct jg_fix:
        pass
    ctypedef struct jg_dropped:
        size_t impossible, inaccurate, repeated
    size_t jg_screen(
        const jg_fix *last, const double *t, const double *degrees, const double *accuracy, size_t n,
        double max_accuracy_m, jg_fix *out, jg_dropped *dropped)

cdef extern from "location/spikes.h" nogil:
    const double JG_FASTEST_MPS
    size_t jg_drop_spikes(const jg_fix *last, const jg_fix *fixes, size_t n, bint final, jg_fix *out, size_t *used)

cdef extern from "location/path.h" nogil:
    size_t jg_path_average(
        const jg_fix *fixes, size_t n, double slot_s, bint first, bint final, jg_fix *out, size_t *used)
    void jg_path_progress(const jg_fix *fixes, size_t n, double least_progress_m, double *metres)

cdef extern from "location/features.h" nogil:
    enum: JG_LINK_STATS, JG_LINK_FEATURES
    const double JG_WIDEST_S, JG_MEMORY_S
    ctypedef struct jg_link:
        pass
    ctypedef struct jg_shift:
        pass
    void jg_link_features(
        const jg_link *links, size_t n, size_t first, size_t stop, float *scratch, float *features, jg_shift *shifts)

cdef extern from "location/legs.h" nogil:
    enum: JG_LEG_SCRATCH
    const double JG_TRACKED_S, JG_SUSTAINED_M
    ctypedef struct jg_course_cell:
        pass
    ctypedef struct jg_leg:
        size_t first, stop
        int mode, detail
        bint estimated
        double start, end, metres, flown_m, probability
    size_t jg_measure_legs(const jg_course_cell *cells, size_t n, double detour, double *scratch, jg_leg *legs)
    void jg_bends(const jg_link *links, size_t n, double *bends)
    size_t jg_leg_path(const jg_course_cell *cells, size_t n, double *degrees)

cdef extern from "location/stays.h" nogil:
    void jg_box_diagonals(const jg_fix *points, const size_t *edges, size_t n, double *metres)
    void jg_stay_positions(
        const jg_course_cell *cells, size_t n, double start, double every_s, size_t first, size_t stop, double *xyz)
    double jg_stay_centre(const double *xyz, size_t n, double *scratch, double *centre)

cdef extern from "location/decoder.h" nogil:
    enum: JG_STATES, JG_PROGRESS_LEVELS, JG_TRAIL
    ctypedef struct jg_cell:
        pass
    ctypedef struct jg_link_cost:
        pass
    ctypedef struct jg_decoder:
        const double *change
        const double *excess
        double min_stay_s, stride_s, horizon_s
    ctypedef struct jg_settled:
        int state
        double stay_s
    size_t jg_decode(
        const jg_decoder *decoder, jg_settled *settled, const jg_link_cost *links, size_t n, const jg_cell *cells,
        bint final, uint16_t *trail, size_t *marks, uint8_t *states)


cdef enum:
    COLUMNS = 5

EARTH_RADIUS_M = JG_EARTH_RADIUS_M
FASTEST_MPS = JG_FASTEST_MPS
LINK_FEATURES = JG_LINK_FEATURES
MEMORY_S = JG_MEMORY_S
PROGRESS_LEVELS = JG_PROGRESS_LEVELS
SUSTAINED_M = JG_SUSTAINED_M
TRACKED_S = JG_TRACKED_S
WIDEST_S = JG_WIDEST_S


cdef const double *flat(const double[::1] values, Py_ssize_t size) except? NULL:
    if values.shape[0] != size:
        raise ValueError(f"expected {size} values, got {values.shape[0]}")
    return &values[0]


cdef const void *rows(const double[:, ::1] values, size_t row_bytes) except? NULL:
    """NULL if there are none."""
    if values.shape[1] * sizeof(double) != row_bytes:
        raise ValueError(f"expected {row_bytes // sizeof(double)} columns, got {values.shape[1]}")
    return &values[0, 0] if values.shape[0] else NULL


cdef const jg_fix *fix_rows(const double[:, ::1] fixes) except? NULL:
    return <const jg_fix *>rows(fixes, sizeof(jg_fix))


cdef size_t count_cells(const uint8_t[::1] course) except 0:
    """`course` is their bytes."""
    if not course.shape[0] or course.shape[0] % sizeof(jg_course_cell):
        raise ValueError(f"expected cells of {sizeof(jg_course_cell)} bytes")
    return course.shape[0] // sizeof(jg_course_cell)


def distances(const double[:, :] xyz not None, point):
    """Straight-line metres from each row of `xyz` to a point, or to its own row of `point`."""
    cdef const double[:, :] other = point if point.ndim == 2 else point[None]
    cdef Py_ssize_t n = xyz.shape[0], row, step = other.shape[0] != 1
    if xyz.shape[1] != 3 or other.shape[1] != 3 or (step and other.shape[0] != n):
        raise ValueError(f"expected 3 columns, and 1 or {n} rows")
    metres = np.empty(n)
    cdef double[::1] out = metres
    cdef double x, y, z
    for row in range(n):
        x = xyz[row, 0] - other[row * step, 0]
        y = xyz[row, 1] - other[row * step, 1]
        z = xyz[row, 2] - other[row * step, 2]
        out[row] = sqrt(x * x + y * y + z * z)
    return metres


def screen(
    const double[:, ::1] last not None, const double[::1] t not None, const double[::1] degrees not None,
    const double[::1] accuracy, double max_accuracy_m,
):
    cdef size_t n = t.shape[0], kept
    cdef const jg_fix *latest = fix_rows(last)
    cdef const double *pairs = flat(degrees, 2 * n)
    cdef const double *metres = NULL
    cdef jg_dropped dropped = jg_dropped(0, 0, 0)
    if accuracy is not None:
        metres = flat(accuracy, n)
    fixes = np.empty((n, COLUMNS))
    cdef double[:, ::1] out = fixes
    with nogil:
        kept = jg_screen(latest, &t[0], pairs, metres, n, max_accuracy_m, <jg_fix *>&out[0, 0], &dropped)
    return fixes[:kept], dropped


def drop_spikes(const double[:, ::1] last not None, const double[:, ::1] fixes not None, bint final):
    cdef const jg_fix *latest = fix_rows(last)
    cdef const jg_fix *first = fix_rows(fixes)
    cdef size_t kept, used
    good = np.empty((fixes.shape[0], COLUMNS))
    cdef double[:, ::1] out = good
    with nogil:
        kept = jg_drop_spikes(latest, first, fixes.shape[0], final, <jg_fix *>&out[0, 0], &used)
    return good[:kept], used


def average_path(const double[:, ::1] fixes not None, double slot_s, bint first, bint final):
    cdef const jg_fix *start = fix_rows(fixes)
    cdef size_t written, used
    points = np.empty((fixes.shape[0], COLUMNS))
    cdef double[:, ::1] out = points
    with nogil:
        written = jg_path_average(start, fixes.shape[0], slot_s, first, final, <jg_fix *>&out[0, 0], &used)
    return points[:written], used


def path_progress(const double[:, ::1] fixes not None, double least_progress_m):
    cdef const jg_fix *first = fix_rows(fixes)
    metres = np.empty(max(fixes.shape[0] - 1, 0))
    cdef double[::1] out = metres
    with nogil:
        jg_path_progress(first, fixes.shape[0], least_progress_m, &out[0])
    return metres


def link_features(const double[:, ::1] links not None, size_t first, size_t stop):
    cdef const jg_link *track = <const jg_link *>rows(links, sizeof(jg_link))
    cdef size_t n = links.shape[0]
    if not first <= stop <= n:
        raise ValueError(f"expected a range within {n} links")
    features = np.empty((stop - first, JG_LINK_FEATURES), np.float32)
    shifts = np.empty((stop - first, 2))
    cdef float[::1] scratch = np.empty(n * (JG_LINK_STATS + 2), np.float32)
    cdef float[:, ::1] out = features
    cdef double[:, ::1] moved = shifts
    with nogil:
        jg_link_features(track, n, first, stop, &scratch[0], &out[0, 0], <jg_shift *>&moved[0, 0])
    return features, shifts


def bends(const double[:, ::1] links not None):
    cdef const jg_link *track = <const jg_link *>rows(links, sizeof(jg_link))
    bent = np.empty(links.shape[0])
    cdef double[::1] out = bent
    jg_bends(track, links.shape[0], &out[0])
    return bent


cdef object leg_path(const jg_course_cell *cells, size_t n):
    path = np.empty((jg_leg_path(cells, n, NULL), 2))
    cdef double[:, ::1] out = path
    jg_leg_path(cells, n, &out[0, 0])
    return path


def measure_legs(const uint8_t[::1] course not None, double detour):
    """`course` is the bytes of a trip's cells. Returns the fields and the path of each leg."""
    cdef size_t n = count_cells(course), count
    cdef const jg_course_cell *cells = <const jg_course_cell *>&course[0]
    cdef jg_leg *legs = <jg_leg *>PyMem_Malloc(n * sizeof(jg_leg) + (n + 1) * JG_LEG_SCRATCH * sizeof(double))
    if legs == NULL:
        raise MemoryError
    try:
        with nogil:
            count = jg_measure_legs(cells, n, detour, <double *>(legs + n), legs)
        return [(leg, leg_path(cells + leg.first, leg.stop - leg.first)) for leg in legs[:count]]
    finally:
        PyMem_Free(legs)


def box_diagonals(const double[:, ::1] points not None, firsts):
    """For each three periods in a row. `firsts` has the row at which each period begins."""
    bounds = np.append(firsts, points.shape[0])
    if len(firsts) < 3 or bounds[0] < 0 or (np.diff(bounds) <= 0).any():
        raise ValueError("expected at least 3 rising rows of the points")
    cdef const size_t[::1] edges = bounds.astype(np.uintp)
    metres = np.empty(len(firsts) - 2)
    cdef double[::1] out = metres
    jg_box_diagonals(fix_rows(points), &edges[0], out.shape[0], &out[0])
    return metres


def stay_positions(const uint8_t[::1] course not None, double start, double every_s, size_t first, size_t stop):
    xyz = np.empty((stop - first, 3))
    cdef double[:, ::1] out = xyz
    jg_stay_positions(<const jg_course_cell *>&course[0], count_cells(course), start, every_s, first, stop, &out[0, 0])
    return xyz


def stay_centre(const double[:, ::1] xyz not None):
    """Also returns the median distance from it."""
    cdef const double *points = <const double *>rows(xyz, 3 * sizeof(double))
    if points == NULL:
        raise ValueError("expected a position")
    cdef double[::1] scratch = np.empty(xyz.shape[0])
    cdef double centre[3]
    scatter_m = jg_stay_centre(points, xyz.shape[0], &scratch[0], centre)
    return np.array(centre), scatter_m


def decode(
    links, cells, *, const double[::1] change not None, const double[::1] excess not None, double min_stay_s,
    double stride_s, double horizon_s, int state, double stay_s, bint final,
):
    cdef const double[:, ::1] link_rows = links
    cdef const double[:, ::1] cell_rows = cells
    cdef const jg_link_cost *link_costs = <const jg_link_cost *>rows(link_rows, sizeof(jg_link_cost))
    cdef const jg_cell *first = <const jg_cell *>rows(cell_rows, sizeof(jg_cell))
    cdef size_t n = cell_rows.shape[0], done
    counts = links[:, 0]
    if (counts < 1).any() or (counts % 1).any() or counts.sum() != n:
        raise ValueError(f"expected links that share {n} cells")
    if not np.isfinite(cells.sum() + links.sum() + np.sum(change) + np.sum(excess)):
        raise ValueError("expected finite costs")
    if (links[:, 4:] < 0).any() or (cells[:, 0] < 0).any() or not stride_s > 0 or not -1 <= state <= JG_STATES:
        raise ValueError("expected no negative pace or time, and a state of the decoder")
    cdef jg_decoder decoder = jg_decoder(
        flat(change, JG_STATES * JG_STATES), flat(excess, JG_PROGRESS_LEVELS), min_stay_s, stride_s, horizon_s)
    cdef jg_settled settled = jg_settled(state, stay_s)
    cdef uint16_t[::1] trail = np.empty(n * JG_TRAIL, np.uint16)
    cdef size_t[::1] marks = np.empty(n, np.uintp)
    states = np.empty(n, np.uint8)
    cdef uint8_t[::1] out = states
    with nogil:
        done = jg_decode(&decoder, &settled, link_costs, link_rows.shape[0], first, final,
                         &trail[0], &marks[0], &out[0])
    return states[: int(counts[:done].sum())], settled.state, settled.stay_s
