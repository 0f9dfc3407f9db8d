"""Parses delimited text, cuts JSON lists, unpacks binary samples, and packs columns into rows."""

from libc.stdint cimport int16_t, int64_t, uint8_t, uint16_t, uint64_t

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
    ctypedef struct jg_count_layout:
        size_t width
        size_t places[3]
        float gains[3]
        float offsets[3]
    void jg_scale_counts(const jg_count_layout *layout, const int16_t *counts, size_t n, float *xyz)
    void jg_unpack_12_bits(const jg_count_layout *layout, const uint8_t *packed, size_t n, float *xyz)
    uint64_t jg_sum_squares(const int16_t *samples, size_t n)

cdef extern from "io/cwa.h" nogil:
    enum: JG_CWA_BYTES, JG_CWA_MOST_SAMPLES
    ctypedef struct jg_cwa_block:
        pass
    size_t jg_cwa_read(const uint8_t *data, size_t n, uint8_t *layout, jg_cwa_block *blocks, float *xyz)

cdef extern from "io/geneactiv.h" nogil:
    enum: JG_GENEACTIV_SAMPLES, JG_GENEACTIV_DIGITS
    ctypedef struct jg_geneactiv_page:
        pass
    size_t jg_geneactiv_read(const jg_count_layout *layout, const char *text, size_t n, jg_geneactiv_page *pages,
                             float *xyz, size_t *damaged)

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
    ctypedef enum jg_vectors:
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
        jg_vectors vectors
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
               int vectors=0):
    """Return a row of values for each column whose kind is not 0, the distinct keys, and the count of ragged rows.

    `vectors` must be 0, or come from `backends.vectors`.
    """
    cdef size_t n = text.shape[0], cap, rows
    if n == 0 or text[n - 1] not in b"\r\n" or delimiter in b"\r\n":
        raise ValueError("text must end with a line end, which cannot be the delimiter")
    cdef int cell, width = len(kinds), wanted = 0
    cdef int[::1] table = np.empty(2 * width, np.intc)  # each cell's kind, and then each cell's slot
    for cell in range(width):
        table[cell] = kinds[cell]
        table[width + cell] = wanted
        wanted += table[cell] != 0
    if not wanted:
        raise ValueError("no column is wanted")
    cdef jg_row_format f = jg_row_format(
        delimiter, min_cells, width, &table[0], &table[width], <jg_date_order>order, <jg_vectors>vectors
    )
    cdef jg_row_findings found
    with nogil:
        cap = jg_rows_bound(&f, <const char *>&text[0], n)
    values = np.empty((wanted, cap))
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


cdef jg_count_layout count_layout(Py_ssize_t width, places, gains, offsets) except *:
    cdef jg_count_layout layout
    layout.width = width
    for axis in range(3):
        if not 0 <= places[axis] < width:
            raise ValueError(f"there is no column {places[axis]}")
        layout.places[axis] = places[axis]
        layout.gains[axis] = gains[axis]
        layout.offsets[axis] = offsets[axis]
    return layout


def unpack_12_bits(const uint8_t[:, ::1] packed not None, places, gains, offsets):
    """As `scale_counts`, for rows of bytes that each hold a run of samples of three 12-bit counts."""
    cdef jg_count_layout layout = count_layout(3, places, gains, offsets)
    cdef Py_ssize_t row, n = 2 * packed.shape[1] // 9
    values = np.empty((packed.shape[0] * n, 3), np.float32)
    cdef float[:, ::1] xyz = values
    with nogil:
        for row in range(packed.shape[0]):
            jg_unpack_12_bits(&layout, &packed[row, 0], n, &xyz[row * n, 0])
    return values


def read_geneactiv(const uint8_t[::1] text not None, gains, offsets):
    """Return the start, the temperature and the samples of each intact page, and the count of damaged ones."""
    cdef jg_count_layout layout = count_layout(4, (0, 1, 2), gains, offsets)
    cdef size_t count, damaged
    pages = np.empty((text.shape[0] // JG_GENEACTIV_DIGITS, 2))
    values = np.empty((len(pages), JG_GENEACTIV_SAMPLES, 3), np.float32)
    cdef double[:, ::1] out = pages
    cdef float[:, :, ::1] xyz = values
    with nogil:
        count = jg_geneactiv_read(
            &layout, <const char *>&text[0], text.shape[0], <jg_geneactiv_page *>&out[0, 0], &xyz[0, 0, 0], &damaged
        )
    return pages[:count, 0], pages[:count, 1], values[:count].reshape(-1, 3), damaged


def read_cwa(const uint8_t[::1] data not None, uint8_t layout):
    """Return a row of the fields of jg_cwa_block for each intact block, their samples, and their layout."""
    cdef size_t count
    blocks = np.empty((data.shape[0] // JG_CWA_BYTES, sizeof(jg_cwa_block) // sizeof(double)))
    values = np.empty((len(blocks) * JG_CWA_MOST_SAMPLES, 3), np.float32)
    cdef double[:, ::1] out = blocks
    cdef float[:, ::1] xyz = values
    with nogil:
        count = jg_cwa_read(&data[0], data.shape[0], &layout, <jg_cwa_block *>&out[0, 0], &xyz[0, 0])
    return blocks[:count], values[: int(blocks[:count, 4].sum())], layout


def even_times(starts, steps, counts):
    """Return a run of times from each start, its step apart. One step or count may stand for all."""
    cdef const double[::1] start_of = np.ascontiguousarray(starts, np.float64)
    cdef const double[::1] step_of = np.full(len(starts), steps, np.float64)
    lengths = np.full(len(starts), counts, np.uint16)
    cdef const uint16_t[::1] count_of = lengths
    times = np.empty(lengths.sum())
    cdef double[::1] t = times
    cdef double *out = &t[0]
    cdef double start, step
    cdef Py_ssize_t run
    cdef int place
    with nogil:
        for run in range(start_of.shape[0]):
            start = start_of[run]
            step = step_of[run]
            for place in range(count_of[run]):
                out[place] = start + step * place
            out += count_of[run]
    return times


def scale_counts(const int16_t[:, ::1] counts not None, places, gains, offsets):
    """Return the three columns at `places` as float32 rows, each times its gain and plus its offset."""
    cdef jg_count_layout layout = count_layout(counts.shape[1], places, gains, offsets)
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
