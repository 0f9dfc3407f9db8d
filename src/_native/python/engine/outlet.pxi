# When motion has its next frame, and the short way from that frame to its label.

@cython.final
cdef class FrameClock:
    """Knows from the times of motion samples when the pipeline will have its next frame."""

    cdef public object frame_start  # of the unfinished frame, or None before the stream
    cdef public double newest
    cdef double frame_s, delay_s, max_gap_s

    def __init__(self, double frame_s, double delay_s, double max_gap_s):
        self.frame_s = frame_s
        self.delay_s = delay_s
        self.max_gap_s = max_gap_s
        self.restart()

    def restart(self):
        self.frame_start = None
        self.newest = -INFINITY

    cpdef double ready_at(self, double oldest) except? -1:
        cdef double start = oldest if self.frame_start is None else self.frame_start
        return start + self.frame_s + self.delay_s

    cpdef follow(self, t):
        """Take note of the samples that the pipeline was given. A gap restarts the frame."""
        cdef Py_ssize_t count = len(t)
        cdef const double *times = times_in(t, count)
        if not count:
            return
        cdef Py_ssize_t run = count - 1
        while run and times[run] - times[run - 1] <= self.max_gap_s:
            run -= 1
        cdef bint is_new_run = run or self.frame_start is None or times[0] - self.newest > self.max_gap_s
        cdef double start = times[run] if is_new_run else self.frame_start
        self.newest = times[count - 1]
        self.frame_start = start + max(self.newest - start - self.delay_s, 0) // self.frame_s * self.frame_s


@cython.final
cdef class Outlet:
    """Stands in for a sensor's `ready_at` and `process` in mid-stream, while nothing but its smooth rows is wanted."""

    cdef FrameClock frames
    cdef object push_for_rows
    cdef tuple labels

    def __init__(self, FrameClock frames not None, push_for_rows, tuple labels not None):
        self.frames = frames
        self.push_for_rows = push_for_rows
        self.labels = labels

    @cython.boundscheck(True)
    cdef list label(self, samples, row_type, sensor):
        t, values = samples[0], samples[1]
        cdef list rows = self.push_for_rows(values, t)
        self.frames.follow(t)
        return [new_tuple(row_type, (sensor, start, end, self.labels[code], share)) for start, end, code, share in rows]
