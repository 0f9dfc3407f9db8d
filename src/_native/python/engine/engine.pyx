"""The engine's ring buffer, and the inlet that checks readings on their way into it."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t, uintptr_t

import numpy as np

cdef object ndarray = np.ndarray

cdef extern from "engine/ring.h" nogil:
    ctypedef struct jg_ring:
        size_t capacity, row_bytes
    void jg_ring_init(jg_ring *r, size_t capacity, size_t row_bytes, double *t, void *rows)
    size_t jg_ring_count(jg_ring *r)
    size_t jg_ring_write(jg_ring *r, const double *t, const void *rows, size_t n)
    size_t jg_ring_take(jg_ring *r, double *t, void *rows, size_t n)
    size_t jg_ring_span(jg_ring *r, double *oldest, double *newest)

cdef extern from "engine/inlet.h" nogil:
    const double JG_LATEST_S
    ctypedef enum jg_number_type:
        JG_FLOAT32
        JG_FLOAT64
        JG_INT16
    ctypedef struct jg_inlet:
        double awake_s
        float largest
        double rate, stamp
        uint64_t stamped, count, pushed
        double first, newest, on_s
    size_t jg_inlet_account(jg_inlet *inlet, const double *t, size_t n)
    bint jg_inlet_append(jg_inlet *inlet, jg_ring *ring, const void *values, jg_number_type type, const double *t, size_t n)

LATEST_S = JG_LATEST_S

# Winning the GIL back from a busy thread takes milliseconds, which a small copy does not repay.
cdef size_t FEWEST_WITHOUT_GIL = 16384


cdef class RingKernel:
    """One thread at a time may write, while one at a time takes."""

    cdef jg_ring ring
    cdef double[::1] t
    cdef unsigned char[::1] rows

    def __cinit__(self, Py_ssize_t capacity, Py_ssize_t row_bytes):
        if capacity < 1 or row_bytes < 0:
            raise ValueError(f"a ring cannot hold {capacity} rows of {row_bytes} bytes")
        self.t, self.rows = np.empty(capacity), np.empty((capacity, row_bytes), np.uint8).reshape(-1)
        jg_ring_init(&self.ring, capacity, row_bytes, &self.t[0], &self.rows[0])

    def __len__(self):
        return jg_ring_count(&self.ring)

    def span(self):
        cdef double oldest, newest
        return (oldest, newest) if jg_ring_span(&self.ring, &oldest, &newest) else None

    def write(self, const double[::1] t not None, const unsigned char[::1] rows not None):
        cdef size_t n = self._count(t.shape[0], rows.shape[0])
        if n < FEWEST_WITHOUT_GIL:
            return jg_ring_write(&self.ring, &t[0], &rows[0], n)
        with nogil:
            n = jg_ring_write(&self.ring, &t[0], &rows[0], n)
        return n

    def take(self, double[::1] t not None, unsigned char[::1] rows not None):
        cdef size_t n = self._count(t.shape[0], rows.shape[0])
        if n < FEWEST_WITHOUT_GIL:
            return jg_ring_take(&self.ring, &t[0], &rows[0], n)
        with nogil:
            n = jg_ring_take(&self.ring, &t[0], &rows[0], n)
        return n

    def discard(self, size_t n):
        return jg_ring_take(&self.ring, NULL, NULL, n)

    cdef size_t _count(self, size_t times, size_t size) except? 0:
        if size != times * self.ring.row_bytes:
            raise ValueError(f"{times} rows take {times * self.ring.row_bytes} bytes, not {size}")
        return times


cdef int number_type(object array, Py_buffer *view) except -2:
    """Opens a plain, contiguous array of a type that the inlet reads. For anything else it returns -1."""
    if type(array) is not ndarray:
        return -1
    try:
        PyObject_GetBuffer(array, view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    except (ValueError, BufferError):
        return -1
    if view.format[1] == 0 and view.itemsize and <uintptr_t>view.buf % view.itemsize == 0:
        if view.format[0] == b"f":
            return JG_FLOAT32
        if view.format[0] == b"d":
            return JG_FLOAT64
        if view.format[0] == b"h":
            return JG_INT16
    PyBuffer_Release(view)
    return -1


cdef class Inlet:
    """Keeps a sensor's accounts. `offer` holds the GIL throughout, which is what keeps other threads out of it."""

    cdef jg_inlet native
    cdef RingKernel ring
    cdef Py_ssize_t width
    cdef double jitter_s
    cdef public bint enabled  # whether readings may take the short way
    cdef public bint busy  # a push or flush is taking the long way
    cdef public double due  # the time that the readings must reach before Python need look at them

    def __cinit__(self, RingKernel ring not None):
        self.ring = ring
        self.due = -INFINITY

    def configure(self, Py_ssize_t width, float largest, double rate, double jitter_s):
        """`width` is the values in a reading. Sound has a width of 0, and takes one time a push, `jitter_s` late."""
        if max(width, 1) * sizeof(float) != self.ring.ring.row_bytes:
            raise ValueError("the ring must hold rows of so many float32")
        self.width = width
        self.native.largest = largest
        self.native.rate = rate
        self.jitter_s = jitter_s

    def set_awake(self, double awake_s):
        self.native.awake_s = awake_s

    def set_stamp(self, double t, uint64_t reading):
        self.native.stamp = t
        self.native.stamped = reading

    def restart(self):
        self.native.count = 0

    def state(self):
        cdef jg_inlet *n = &self.native
        return {"stamp": n.stamp, "stamped": n.stamped, "count": n.count, "pushed": n.pushed,
                "first": n.first, "newest": n.newest, "on_s": n.on_s}

    def restore(self, state):
        self.set_stamp(state["stamp"], state["stamped"])
        self.native.count = state["count"]
        self.native.pushed = state["pushed"]
        self.native.first = state["first"]
        self.native.newest = state["newest"]
        self.native.on_s = state["on_s"]

    @property
    def count(self):
        return self.native.count

    @property
    def pushed(self):
        return self.native.pushed

    @property
    def first(self):
        return self.native.first if self.native.count else INFINITY

    @property
    def newest(self):
        return self.native.newest if self.native.count else -INFINITY

    @property
    def on_s(self):
        return self.native.on_s

    def account(self, const double[::1] t not None):
        """Return how many of the first times are good. If all are, they are counted."""
        return jg_inlet_account(&self.native, &t[0], t.shape[0])

    def offer(self, values, t):
        """None if the readings must take the long way. Otherwise they are in the ring, and True says that it is due."""
        if not self.enabled or self.busy:
            return None
        cdef Py_buffer view
        cdef int kind = number_type(values, &view)
        if kind < 0:
            return None
        cdef bint taken
        try:
            taken = self.append_sound(&view, kind, t) if self.width == 0 else self.append_rows(&view, kind, t)
        finally:
            PyBuffer_Release(&view)
        if not taken:
            return None
        return self.native.newest >= self.due or 2 * jg_ring_count(&self.ring.ring) >= self.ring.ring.capacity

    cdef bint append_sound(self, Py_buffer *view, int kind, t) except -1:
        if view.ndim != 1 and not (view.ndim == 2 and view.shape[1] == 1):
            return False
        cdef double expected = self.native.stamp + (self.native.count - self.native.stamped) / self.native.rate
        if t is not None and not (isinstance(t, float) and -JG_LATEST_S <= <double>t <= expected + self.jitter_s):
            return False
        return jg_inlet_append(&self.native, &self.ring.ring, view.buf, <jg_number_type>kind, NULL, view.shape[0])

    cdef bint append_rows(self, Py_buffer *view, int kind, t) except -1:
        if view.ndim != 2 or view.shape[1] != self.width or kind == JG_INT16:
            return False
        cdef size_t n = view.shape[0]
        if t is None:
            return jg_inlet_append(&self.native, &self.ring.ring, view.buf, <jg_number_type>kind, NULL, n)
        cdef Py_buffer times
        cdef int time_kind = number_type(t, &times)
        if time_kind < 0:
            return False
        cdef bint taken = time_kind == JG_FLOAT64 and times.ndim == 1 and times.shape[0] == view.shape[0]
        cdef const double *seconds = <const double *>times.buf
        # Times that are far apart may be in the wrong unit, which the long way explains.
        taken = taken and n > 0 and seconds[n - 1] - seconds[0] <= self.native.awake_s * n
        taken = taken and jg_inlet_append(&self.native, &self.ring.ring, view.buf, <jg_number_type>kind, seconds, n)
        PyBuffer_Release(&times)
        return taken
