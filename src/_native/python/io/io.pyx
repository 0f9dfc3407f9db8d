"""Parses delimited text, cuts JSON lists, unpacks binary samples, and packs columns into rows."""

from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t

import numpy as np

cdef extern from "io/number.h" nogil:
    double jg_parse_number(const char *p, const char *end)

cdef extern from "io/axes.h" nogil:
    ctypedef struct jg_axes_rule:
        double scale, largest, earliest, latest
        bint drop_zeros
    ctypedef struct jg_dropped_rows:
        size_t unreadable, impossible, zero
    size_t jg_axes_pack(const jg_axes_rule *rule, const double *t, const double *x, const double *y, const double *z,
                        size_t n, double *t_out, float *xyz_out, jg_dropped_rows *dropped)
    bint jg_axes_usable(const jg_axes_rule *rule, const double *t, const float *xyz, size_t n)

cdef extern from "io/scan.h" nogil:
    ctypedef struct jg_step_range:
        double least, longest
    ctypedef struct jg_run:
        pass
    jg_step_range jg_find_step_range(const double *t, size_t n)
    size_t jg_find_held_runs(const double *t, const float *xyz, size_t n, double least_s, jg_run *out)
    void jg_square_lengths(const float *xyz, size_t count, size_t stride, float *out)

cdef extern from "io/packed.h" nogil:
    void jg_unpack_12_bits(const uint8_t *packed, size_t n, int16_t *out)
    void jg_unpack_10_bits(const uint8_t *packed, size_t n, float *xyz)
    ctypedef struct jg_count_layout:
        size_t width
        size_t places[3]
        float gains[3]
        float offsets[3]
    void jg_scale_counts(const jg_count_layout *layout, const int16_t *counts, size_t n, float *xyz)
    uint64_t jg_sum_squares(const int16_t *samples, size_t n)

cdef extern from "io/gt3x.h" nogil:
    enum: JG_GT3X_FRAME
    ctypedef struct jg_gt3x_record:
        pass
    size_t jg_gt3x_index(const uint8_t *log, size_t n, bint last, jg_gt3x_record *out, size_t *used)

cdef extern from "io/json.h" nogil:
    ctypedef struct jg_json_cut:
        size_t end, deepest
        bint closed
    jg_json_cut jg_json_find_cut(const char *text, size_t n)

cdef extern from "io/rows.h" nogil:
    ctypedef enum jg_date_order:
        pass
    ctypedef struct jg_stamp:
        double seconds
        int offset
        bint has_date, has_time, zoned, order_matters, no_hours
    ctypedef struct jg_row_format:
        char delimiter
        int min_cells, max_cells
        const int *kinds
        const int *slots
        jg_date_order order
        bint avx2
    ctypedef struct jg_row_findings:
        size_t ragged
        int n_keys
        const char **key
        size_t *key_len
    bint jg_parse_stamp(const char *p, const char *end, jg_date_order order, jg_stamp *out)
    size_t jg_rows_bound(const jg_row_format *f, const char *text, size_t n)
    size_t jg_rows_parse(const jg_row_format *f, const char *text, size_t n, double *out, size_t cap,
                         jg_row_findings *found)


def parse_number(bytes cell not None):
    cdef const char *p = cell
    return jg_parse_number(p, p + len(cell))


def parse_stamp(bytes cell not None, int order):
    cdef const char *p = cell
    cdef jg_stamp s
    if not jg_parse_stamp(p, p + len(cell), <jg_date_order>order, &s):
        return None
    return s.seconds, s.offset if s.zoned else None, s.has_date, s.has_time, s.order_matters, s.no_hours


def parse_rows(const unsigned char[::1] text not None, char delimiter, int min_cells, kinds, int order,
               bint avx2=False):
    """Return a row of values for each column whose kind is not 0, the distinct keys, and the count of ragged rows.

    Give `avx2` only if the processor has it.
    """
    cdef size_t n = text.shape[0], cap, rows
    if n == 0 or text[n - 1] not in b"\r\n" or delimiter in b"\r\n":
        raise ValueError("text must end with a line end, which cannot be the delimiter")
    wanted = np.asarray(kinds, np.intc)
    if not wanted.any():
        raise ValueError("no column is wanted")
    cdef const int[::1] kind_of = wanted
    cdef const int[::1] slot_of = np.cumsum(wanted != 0, dtype=np.intc) - 1
    cdef jg_row_format f = jg_row_format(
        delimiter, min_cells, <int>kind_of.shape[0], &kind_of[0], &slot_of[0], <jg_date_order>order, avx2
    )
    cdef jg_row_findings found
    with nogil:
        cap = jg_rows_bound(&f, <const char *>&text[0], n)
    values = np.empty((np.count_nonzero(wanted), cap))
    cdef double[:, ::1] out = values
    with nogil:
        rows = jg_rows_parse(&f, <const char *>&text[0], n, &out[0, 0], cap, &found)
    return values[:, :rows], [found.key[i][:found.key_len[i]] for i in range(found.n_keys)], found.ragged


def pack_axes(const double[::1] t not None, const double[::1] x not None, const double[::1] y not None,
              const double[::1] z not None, double scale, double largest, double earliest, double latest,
              bint drop_zeros):
    """Return the usable rows' times and values, and the counts of unreadable, impossible and all-zero rows."""
    cdef Py_ssize_t n = t.shape[0]
    cdef size_t kept
    if not n == x.shape[0] == y.shape[0] == z.shape[0]:
        raise ValueError("the columns differ in length")
    cdef jg_axes_rule rule = jg_axes_rule(scale, largest, earliest, latest, drop_zeros)
    cdef jg_dropped_rows dropped
    times, values = np.empty(n), np.empty((n, 3), np.float32)
    cdef double[::1] t_out = times
    cdef float[:, ::1] xyz_out = values
    with nogil:
        kept = jg_axes_pack(&rule, &t[0], &x[0], &y[0], &z[0], n, &t_out[0], &xyz_out[0, 0], &dropped)
    return times[:kept], values[:kept], (dropped.unreadable, dropped.impossible, dropped.zero)


def unpack_12_bits(const uint8_t[:, ::1] packed not None):
    """Return the signed 12-bit values in each row of bytes."""
    cdef Py_ssize_t row, n = 2 * packed.shape[1] // 3
    values = np.empty((packed.shape[0], n), np.int16)
    cdef int16_t[:, ::1] out = values
    with nogil:
        for row in range(packed.shape[0]):
            jg_unpack_12_bits(&packed[row, 0], n, &out[row, 0])
    return values


def unpack_10_bits(const uint8_t[:, :] packed not None):
    """Return x, y and z in g for each word in each row of bytes."""
    cdef Py_ssize_t row, n = packed.shape[1] // 4
    if packed.strides[1] != 1:
        raise ValueError("the bytes of a row must be contiguous")
    values = np.empty((packed.shape[0], 3 * n), np.float32)
    cdef float[:, ::1] out = values
    with nogil:
        for row in range(packed.shape[0]):
            jg_unpack_10_bits(&packed[row, 0], n, &out[row, 0])
    return values


def scale_counts(const int16_t[:, ::1] counts not None, places, gains, offsets):
    """Return the three columns at `places` as float32 rows, each times its gain and plus its offset."""
    cdef jg_count_layout layout
    layout.width = counts.shape[1]
    for axis in range(3):
        if not 0 <= places[axis] < counts.shape[1]:
            raise ValueError(f"there is no column {places[axis]}")
        layout.places[axis] = places[axis]
        layout.gains[axis] = gains[axis]
        layout.offsets[axis] = offsets[axis]
    values = np.empty((counts.shape[0], 3), np.float32)
    cdef float[:, ::1] xyz = values
    with nogil:
        jg_scale_counts(&layout, &counts[0, 0], counts.shape[0], &xyz[0, 0])
    return values


def are_usable(const double[::1] t not None, const float[:, ::1] xyz not None, double largest, double earliest,
               double latest, bint drop_zeros):
    """Return whether `pack_axes` would keep every row."""
    cdef bint usable
    if xyz.shape[0] != t.shape[0] or xyz.shape[1] != 3:
        raise ValueError("xyz must have a row of three for each time")
    cdef jg_axes_rule rule = jg_axes_rule(1.0, largest, earliest, latest, drop_zeros)
    with nogil:
        usable = jg_axes_usable(&rule, &t[0], &xyz[0, 0], t.shape[0])
    return usable


def step_range(times):
    """Return the least and the longest step between finite times; with no step, infinity and minus infinity."""
    cdef const double[::1] t = np.ascontiguousarray(times, np.float64)
    cdef jg_step_range steps
    with nogil:
        steps = jg_find_step_range(&t[0], t.shape[0])
    return steps.least, steps.longest


def held_runs(const double[::1] t not None, const float[:, ::1] xyz not None, double least_s):
    """Return a row of the first place and the stop for each run of equal rows that lasts at least `least_s`."""
    cdef size_t count
    if xyz.shape[0] != t.shape[0] or xyz.shape[1] != 3 or not least_s > 0:
        raise ValueError("xyz must have a row of three for each time, and least_s must be positive")
    runs = np.empty((t.shape[0] // 2, 2), np.int64)
    cdef int64_t[:, ::1] out = runs
    with nogil:
        count = jg_find_held_runs(&t[0], &xyz[0, 0], t.shape[0], least_s, <jg_run *>&out[0, 0])
    return runs[:count]


def square_lengths(rows, Py_ssize_t stride):
    """Return the squared length of every `stride`th row."""
    cdef const float[:, ::1] xyz = np.ascontiguousarray(rows, np.float32)
    if xyz.shape[1] != 3 or stride < 1:
        raise ValueError("xyz must have rows of three, and stride must be positive")
    squares = np.empty((xyz.shape[0] + stride - 1) // stride, np.float32)
    cdef float[::1] out = squares
    with nogil:
        jg_square_lengths(&xyz[0, 0], out.shape[0], stride, &out[0])
    return squares


def sum_squares(const int16_t[::1] samples not None):
    cdef uint64_t total
    with nogil:
        total = jg_sum_squares(&samples[0], samples.shape[0])
    return total


def index_gt3x(const uint8_t[::1] log not None, bint last):
    """Return a row of type, seconds, offset and size for each record, and how many bytes are done with."""
    cdef size_t count, used
    records = np.empty((log.shape[0] // JG_GT3X_FRAME * 2 + 1, 4), np.int64)
    cdef int64_t[:, ::1] out = records
    with nogil:
        count = jg_gt3x_index(&log[0], log.shape[0], last, <jg_gt3x_record *>&out[0, 0], &used)
    return records[:count], used


def cut_json_list(const uint8_t[::1] text not None):
    """Return where the whole elements end, whether the list ends there, and how deep they nest."""
    cdef jg_json_cut cut
    with nogil:
        cut = jg_json_find_cut(<const char *>&text[0], text.shape[0])
    return cut.end, cut.closed, cut.deepest
