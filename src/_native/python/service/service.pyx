"""The server's work on each reading of a message."""

from libc.math cimport fabs
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

import numpy as np

cdef extern from "service/push.h" nogil:
    enum: JG_PUSH_TABLES
    ctypedef struct jg_push_tables:
        double *rows
        size_t capacity
        size_t count[5]
    bint jg_scan_push(const char *text, size_t n, double per_g, jg_push_tables *out)

cdef size_t SHORTEST_READING = 48  # bytes; the app's are about twice as long
cdef size_t ROW_BYTES = 4 * sizeof(double)
cdef object NO_ROWS = np.empty((0, 4))


def scan_push(bytes body not None, double per_g):
    """The five tables of push.h, or None if the body needs a full parser."""
    cdef jg_push_tables tables
    tables.capacity = len(body) // SHORTEST_READING + 1
    tables.rows = <double *>malloc(JG_PUSH_TABLES * tables.capacity * ROW_BYTES)
    if tables.rows == NULL:
        raise MemoryError
    try:
        if not jg_scan_push(body, len(body), per_g, &tables):
            return None
        return [copied(tables.rows + 4 * i * tables.capacity, tables.count[i]) for i in range(JG_PUSH_TABLES)]
    finally:
        free(tables.rows)


cdef object copied(const double *rows, size_t count):
    if not count:
        return NO_ROWS
    table = np.empty((count, 4))
    cdef double[:, ::1] view = table
    memcpy(&view[0, 0], rows, count * ROW_BYTES)
    return table


def is_plain_motion(const double[:] t not None, const double[:, :] xyz not None, double earliest, double latest,
                    double longest_s, double largest):
    """Whether the times rise within the bounds and span at most `longest_s`, and no value is over `largest`."""
    cdef Py_ssize_t n = t.shape[0], i, axis
    if not n or xyz.shape[0] != n or not (earliest <= t[0] and t[n - 1] <= min(latest, t[0] + longest_s)):
        return False
    for i in range(n):
        if i and not t[i] > t[i - 1]:
            return False
        for axis in range(xyz.shape[1]):
            if not fabs(xyz[i, axis]) <= largest:
                return False
    return True
