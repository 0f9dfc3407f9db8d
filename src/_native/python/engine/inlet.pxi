# A sensor's accounts, and the short way for a small push into its ring.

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
    bint jg_inlet_append(jg_inlet *inlet, jg_ring *ring, const void *values, jg_number_type type, const double *t,
                         size_t n)

LATEST_S = JG_LATEST_S


@cython.final
cdef class Inlet:
    """Keeps a sensor's accounts. `offer` holds the GIL throughout, which is what keeps other threads out of it."""

    cdef jg_inlet native
    cdef Ring ring
    cdef Py_ssize_t width
    cdef double jitter_s
    cdef public bint enabled  # whether readings may take the short way
    cdef public bint busy  # a push or flush is taking the long way
    cdef public Outlet outlet  # the sensor sets it while it may be used
    cdef public double due  # the time that the readings must reach before Python need look at them

    def __cinit__(self, Ring ring not None):
        self.ring = ring
        self.due = -INFINITY

    def configure(self, Py_ssize_t width, float largest, double rate, double jitter_s):
        """`width` is the values in a reading. Sound has a width of 0, and takes one time a push, `jitter_s` late."""
        if max(width, 1) * sizeof(float) != self.ring.native.row_bytes:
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

    def account(self, t):
        """Return how many of the first times are good. If all are, they are counted."""
        return jg_inlet_account(&self.native, times_in(t, len(t)), len(t))

    cpdef bint offer(self, values, t) except -1:
        """Whether the readings are now in the ring. If not, nothing has changed, and they must take the long way."""
        cdef char code = plain_type(values)
        if not self.enabled or self.busy or code not in b"fdh":
            return False
        cdef jg_number_type kind = JG_FLOAT32 if code == b"f" else JG_FLOAT64 if code == b"d" else JG_INT16
        if self.width == 0:
            return self.append_sound(fields_of(values), kind, t)
        return self.append_rows(fields_of(values), kind, t)

    cdef bint is_due(self) noexcept:
        return self.native.newest >= self.due or self.ring.is_half_full()

    cdef bint append_sound(self, jg_ndarray *values, jg_number_type kind, t) except -1:
        if values.ndim != 1 and not (values.ndim == 2 and values.shape[1] == 1):
            return False
        cdef double expected = self.native.stamp + (self.native.count - self.native.stamped) / self.native.rate
        if t is not None and not (isinstance(t, float) and -JG_LATEST_S <= <double>t <= expected + self.jitter_s):
            return False
        return jg_inlet_append(&self.native, &self.ring.native, values.data, kind, NULL, values.shape[0])

    cdef bint append_rows(self, jg_ndarray *values, jg_number_type kind, t) except -1:
        if values.ndim != 2 or values.shape[1] != self.width or kind == JG_INT16:
            return False
        cdef Py_ssize_t n = values.shape[0]
        cdef const double *times = NULL
        if t is not None:
            if n == 0 or not are_times(t, n):
                return False
            times = times_in(t, n)
            if not times[n - 1] - times[0] <= self.native.awake_s * n:
                return False  # they may be in the wrong unit, which the long way explains
        return jg_inlet_append(&self.native, &self.ring.native, values.data, kind, times, n)
