# The stages that take a stream by themselves: resampling, calibration and steps.

cdef class StreamKernel:
    """The base of every stage that consumes the 32 Hz stream by itself."""

    cdef jg_motion_stream stream

    def __cinit__(self, kernels, double max_step_s, *args):
        self.stream.kernels = kernels_in(kernels)
        self.stream.max_step_s = max_step_s

    cdef void feed(self, const float[:, ::1] xyz, const double[::1] t, bint last,
                   void (*sink)(void *, const jg_stretch *) noexcept nogil, void *context) noexcept:
        cdef uint64_t mode
        with nogil:
            mode = jg_flush_denormals()
            jg_motion_stream_push(&self.stream, &xyz[0, 0], &t[0], t.shape[0], sink, context)
            if last:
                jg_motion_stream_end_run(&self.stream, sink, context)
            jg_float_mode_restore(mode)


cdef struct Resampled:
    float *xyz
    double *t
    size_t count, capacity


cdef void collect(void *context, const jg_stretch *stretch) noexcept nogil:
    cdef Resampled *out = <Resampled *>context
    cdef size_t i, axis
    for i in range(min(stretch.count, out.capacity - out.count)):
        for axis in range(3):
            out.xyz[3 * out.count + axis] = stretch.axis[axis][i]
        out.t[out.count] = stretch.start + <double>i / JG_MOTION_RATE
        out.count += 1


cdef class ResamplerKernel(StreamKernel):
    def push(self, const float[:, ::1] xyz not None, const double[::1] t not None, bint last):
        check(&self.stream, xyz, t)
        cdef size_t capacity = most_outputs(&self.stream, t) + t.shape[0]  # every run adds its first sample
        values, times = np.empty((capacity, 3), np.float32), np.empty(capacity, np.float64)
        cdef Resampled out = Resampled(<float *>address_of(values), <double *>address_of(times), 0, capacity)
        self.feed(xyz, t, last, collect, &out)
        return values[: out.count].copy(), times[: out.count].copy()


cdef void observe(void *poses, const jg_stretch *stretch) noexcept nogil:
    jg_poses_observe(<jg_poses *>poses, stretch)


cdef class CalibratorKernel(StreamKernel):
    cdef jg_poses poses

    def __cinit__(self, kernels, double max_step_s, double stillness):
        self.poses.stillness = stillness

    def push(self, const float[:, ::1] xyz not None, const double[::1] t not None, bint last):
        check(&self.stream, xyz, t)
        self.feed(xyz, t, last, observe, &self.poses)

    @property
    def pose_count(self):
        return self.poses.count

    def fit(self):
        """The status, and if it is 0, the calibration's fields."""
        cdef jg_calibration found
        cdef int status = jg_calibration_fit(&self.poses, &found)
        return status, None if status else calibration_fields(&found)


def fit_poses(const double[:, ::1] readings not None, const double[::1] trust not None):
    """The fields of the calibration that the readings give, or None."""
    if readings.shape[0] != trust.shape[0] or readings.shape[1] != 3:
        raise ValueError("each pose needs three readings and a trust")
    cdef Scratch scratch = Scratch.__new__(Scratch)
    cdef jg_fit_pose *poses = <jg_fit_pose *>scratch.take(trust.shape[0] * sizeof(jg_fit_pose))
    cdef jg_calibration found
    cdef Py_ssize_t n, axis
    for n in range(trust.shape[0]):
        poses[n].trust = trust[n]
        for axis in range(3):
            poses[n].reading[axis] = readings[n, axis]
    return None if jg_calibration_fit_poses(poses, trust.shape[0], &found) else calibration_fields(&found)


cdef int reserve_steps(jg_step_rows *steps, size_t capacity, Scratch scratch) except -1:
    steps.count = 0
    steps.capacity = capacity
    steps.time = scratch.take(steps.capacity * sizeof(double))
    steps.cadence = scratch.take(steps.capacity * sizeof(float))
    return 0


cdef tuple step_columns(const jg_step_rows *steps):
    check_room(steps.count, steps.capacity)
    return column(steps.time, steps.count, FLOAT64), column(steps.cadence, steps.count, FLOAT32)


cdef class StepKernel(StreamKernel):
    cdef jg_step_finder finder

    def __cinit__(self, kernels, double max_step_s, bint has_gravity):
        self.finder.kernels = self.stream.kernels
        self.finder.has_gravity = has_gravity

    def push(self, const float[:, ::1] xyz not None, const double[::1] t not None, bint last):
        check(&self.stream, xyz, t)
        cdef jg_step_rows out
        cdef Scratch scratch = Scratch.__new__(Scratch)
        reserve_steps(&out, jg_most_footfalls(most_outputs(&self.stream, t)), scratch)
        self.finder.out = &out
        self.feed(xyz, t, last, jg_steps_observe, &self.finder)
        return step_columns(&out)
