# A circular buffer of timed readings, of any shape and type.

cdef extern from "engine/ring.h" nogil:
    ctypedef struct jg_ring:
        size_t capacity, row_bytes
    void jg_ring_init(jg_ring *r, size_t capacity, size_t row_bytes, double *t, void *rows)
    size_t jg_ring_count(jg_ring *r)
    size_t jg_ring_write(jg_ring *r, const double *t, const void *rows, size_t n)
    size_t jg_ring_take(jg_ring *r, double *t, void *rows, size_t n)
    size_t jg_ring_span(jg_ring *r, double *oldest, double *newest)

# Winning the GIL back from a busy thread takes milliseconds, which a small copy does not repay.
cdef size_t FEWEST_WITHOUT_GIL = 16384


@cython.final
cdef class Ring:
    """Allocates once. One thread at a time may `write`, while one at a time uses `span`, `take` and `discard`."""

    cdef jg_ring native
    cdef readonly Py_ssize_t capacity
    cdef readonly tuple shape
    cdef readonly object dtype
    cdef object times, rows
    cdef object objects  # Python objects are more than their bytes, so they wait here, beside their times

    def __cinit__(self, Py_ssize_t capacity, shape, dtype):
        if capacity < 1:
            raise ValueError(f"a ring cannot hold {capacity} rows")
        self.capacity = capacity
        self.shape = tuple(shape)
        self.dtype = np.dtype(dtype)
        self.objects = deque() if self.dtype.hasobject else None
        self.times = empty(capacity, FLOAT64)
        self.rows = empty((capacity, *self.shape) if self.objects is None else 0, self.dtype)
        cdef double *times = <double *>fields_of(self.times).data
        jg_ring_init(&self.native, capacity, self.rows.nbytes // capacity, times, fields_of(self.rows).data)

    def __len__(self):
        return jg_ring_count(&self.native)

    @property
    def span(self):
        """The times of the oldest and the newest reading, if there are any."""
        cdef double oldest, newest
        return (oldest, newest) if jg_ring_span(&self.native, &oldest, &newest) else None

    def write(self, t, values):
        """Copy in as many of the first readings as fit, and return their number."""
        cdef const double *times = times_in(t, len(values))
        cdef size_t n = min(<size_t>len(t), self.native.capacity - jg_ring_count(&self.native))
        given = np.ascontiguousarray(values[:n], self.dtype)
        if self.objects is not None:
            self.objects.extend(given.copy())
        elif given.nbytes != n * self.native.row_bytes:
            raise ValueError(f"{n} rows take {n * self.native.row_bytes} bytes, not {given.nbytes}")
        cdef const char *rows = fields_of(given).data
        if n < FEWEST_WITHOUT_GIL:
            return jg_ring_write(&self.native, times, rows, n)
        with nogil:
            jg_ring_write(&self.native, times, rows, n)
        return n

    cpdef tuple take(self):
        """Remove all the readings, and return their times and values."""
        cdef size_t n = jg_ring_count(&self.native)
        t = empty(n, FLOAT64)
        values = empty((n,) + self.shape, self.dtype)
        cdef double *times = <double *>fields_of(t).data
        cdef char *rows = fields_of(values).data
        if n < FEWEST_WITHOUT_GIL:
            jg_ring_take(&self.native, times, rows, n)
        else:
            with nogil:
                jg_ring_take(&self.native, times, rows, n)
        if self.objects is not None:
            for row in range(n):
                values[row] = self.objects.popleft()
        return t, values

    def discard(self, Py_ssize_t most):
        """Remove up to so many of the oldest readings, and return their number."""
        cdef size_t count = jg_ring_take(&self.native, NULL, NULL, max(most, 0))
        if self.objects is not None:
            for _ in range(count):
                self.objects.popleft()
        return count

    cdef inline bint is_half_full(self) noexcept:
        return 2 * jg_ring_count(&self.native) >= self.native.capacity
