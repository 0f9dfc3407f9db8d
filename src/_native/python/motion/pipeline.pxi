# The library's jg_motion.

cpdef enum:  # what a push gives beside its rows
    WANT_SCORES = 1
    WANT_FEATURES = 2
    WANT_NOTES = 4
    WANT_STEPS = 8
    WANT_LEVELS = 16
    WANT_VOTES = 32

cdef enum:
    RECENT_TIMES = 16


cpdef bint is_ready(xyz, t) noexcept:
    """Whether the kernel can read these samples, and their times if they have any, as they are."""
    if plain_type(xyz) != b"f" or fields_of(xyz).ndim != 2 or fields_of(xyz).shape[1] != 3:
        return False
    return t is None or are_times(t, fields_of(xyz).shape[0])


cdef struct Chunk:
    const float *xyz
    const double *t
    size_t count


cdef Chunk chunk_of(xyz, t) except *:
    if not is_ready(xyz, t):
        raise ValueError("xyz must hold three float32 for each time")
    cdef Chunk chunk = Chunk(<const float *>fields_of(xyz).data, NULL, fields_of(xyz).shape[0])
    if t is not None:
        chunk.t = times_in(t, chunk.count)
    return chunk


cdef class PipelineKernel:
    cdef jg_motion *native
    cdef jg_model_info info
    cdef object kept, handled
    cdef double recent[RECENT_TIMES]  # the latest first; so that a warning can name the rate however small the pushes
    cdef size_t recent_count

    def __cinit__(self, model, *, backend, smoothing, double rate_hz, double max_gap_s, double max_turn_g, gain, offset,
                  bint auto_calibrate, bint on_wrist):
        cdef jg_motion_settings settings = jg_motion_defaults()
        cdef jg_smoothing own_smoothing
        cdef jg_error error
        settings.rate_hz = rate_hz
        settings.max_gap_s = max_gap_s
        settings.max_turn_g = max_turn_g
        settings.gain = gain
        settings.offset = offset
        settings.auto_calibrate = auto_calibrate
        settings.on_wrist = on_wrist
        set_backend(&settings.fft, backend)
        if smoothing is not None:
            matrices = set_smoothing(&own_smoothing, smoothing)
            settings.smoothing = &own_smoothing
        self.kept = model, backend
        self.info = jg_model_describe(model_in(model))
        self.native = jg_motion_create(model_in(model), &settings, &error)
        if not self.native:
            fail(&error)

    def __dealloc__(self):
        jg_motion_destroy(self.native)

    def use_stage(self, size_t stage):
        cdef jg_error error
        if jg_motion_use_stage(self.native, stage, &error):
            fail(&error)

    def reset(self):
        jg_motion_reset(self.native)
        self.recent_count = 0

    def set_handled(self, const double[::1] start not None, const double[::1] end not None):
        cdef jg_error error
        if jg_motion_set_handled(self.native, &start[0], &end[0], min(start.shape[0], end.shape[0]), &error):
            fail(&error)
        self.handled = start, end

    def save(self):
        saved = blank_bytes(jg_motion_save(self.native, NULL, 0))
        jg_motion_save(self.native, <char *>saved, len(saved))
        return saved

    def restore(self, bytes saved not None):
        cdef jg_error error
        if jg_motion_restore(self.native, bytes_in(saved), &error):
            fail(&error)

    @property
    def streaming(self):
        return jg_motion_report(self.native).streaming

    @property
    def newest(self):
        cdef double newest = jg_motion_report(self.native).newest
        return newest if newest == newest else None

    @property
    def calibration(self):
        cdef jg_motion_progress progress = jg_motion_report(self.native)
        return calibration_fields(&progress.calibration)

    @property
    def counts(self):
        """Samples, repeats and gaps, then the frames given each verdict."""
        cdef jg_motion_progress p = jg_motion_report(self.native)
        return [p.samples, p.repeated_samples, p.gaps] + [p.frames[i] for i in range(JG_VERDICTS)]

    @property
    def has_trouble(self):
        """Whether most frames were refused, or there have been gaps and no frame."""
        cdef jg_motion_progress p = jg_motion_report(self.native)
        cdef uint64_t frames = 0
        cdef int i
        for i in range(JG_VERDICTS):
            frames += p.frames[i]
        return 2 * p.frames[0] < frames or (p.gaps > 0 and frames == 0)

    @property
    def recent_times(self):
        return [self.recent[i] for i in reversed(range(self.recent_count))]

    cdef void keep_recent(self, const double *times, size_t count) noexcept:
        cdef size_t i, fresh = min(count, <size_t>RECENT_TIMES)
        self.recent_count = min(self.recent_count + fresh, <size_t>RECENT_TIMES)
        for i in reversed(range(self.recent_count)):
            self.recent[i] = times[count - 1 - i] if i < fresh else self.recent[i - fresh]

    def push(self, xyz, t, bint last, unsigned wanted):
        """The columns of the rows, their notes, and the columns of frames, steps and levels. Each may be None."""
        cdef Chunk chunk = chunk_of(xyz, t)
        cdef jg_motion_capacities room = jg_motion_room(self.native, chunk.t, chunk.count)
        cdef jg_rows rows
        cdef jg_frame_rows frames
        cdef jg_step_rows steps
        cdef jg_level_rows levels
        cdef jg_motion_results out = jg_motion_results(&rows, NULL, NULL, NULL)
        cdef Scratch scratch = Scratch.__new__(Scratch)
        self.reserve_rows(&rows, room.rows, wanted, scratch)
        if wanted & (WANT_SCORES | WANT_FEATURES):
            self.reserve_frames(&frames, room.frames, wanted & WANT_FEATURES, scratch)
            out.frames = &frames
        if wanted & WANT_STEPS:
            reserve_steps(&steps, room.steps, scratch)
            out.steps = &steps
        if wanted & WANT_LEVELS:
            reserve_levels(&levels, room.levels, scratch)
            out.levels = &levels
        self.run(chunk, last, &out)
        return (
            self.row_columns(&rows) if rows.count else None,
            column(rows.verdict, rows.count, INT32) if rows.count and rows.verdict else None,
            self.frame_columns(&frames) if out.frames and frames.count else None,
            step_columns(&steps) if out.steps and steps.count else None,
            level_columns(&levels) if out.levels and levels.count else None,
        )

    def push_for_rows(self, xyz, t):
        """The start, end, code and confidence of each row. For a row or two, arrays cost more than the frame does."""
        cdef Chunk chunk = chunk_of(xyz, t)
        cdef jg_rows rows
        cdef jg_motion_results out = jg_motion_results(&rows, NULL, NULL, NULL)
        cdef Scratch scratch = Scratch.__new__(Scratch)
        self.reserve_rows(&rows, jg_motion_room(self.native, chunk.t, chunk.count).rows, 0, scratch)
        self.run(chunk, False, &out)
        check_room(rows.count, rows.capacity)
        cdef size_t i
        return [(rows.start[i], rows.end[i], rows.code[i], rows.confidence[i]) for i in range(rows.count)]

    cdef int run(self, Chunk chunk, bint last, jg_motion_results *out) except -1:
        cdef jg_status status
        cdef jg_error error
        with nogil:
            if last:
                status = jg_motion_finish(self.native, chunk.xyz, chunk.t, chunk.count, out, &error)
            else:
                status = jg_motion_push(self.native, chunk.xyz, chunk.t, chunk.count, out, &error)
        if status == JG_NOT_IN_G:
            raise WrongUnitError(message_of(&error))
        if status != JG_OK:
            fail(&error)
        if chunk.t:
            self.keep_recent(chunk.t, chunk.count)
        return 0

    cdef int reserve_rows(self, jg_rows *rows, size_t capacity, unsigned wanted, Scratch scratch) except -1:
        rows[0] = jg_rows(NULL, NULL, NULL, NULL, 0, capacity, NULL, NULL)
        rows.start = <double *>scratch.take(capacity * sizeof(double))
        rows.end = <double *>scratch.take(capacity * sizeof(double))
        rows.code = <int32_t *>scratch.take(capacity * sizeof(int32_t))
        rows.confidence = <float *>scratch.take(capacity * sizeof(float))
        if wanted & WANT_NOTES:
            rows.verdict = <int32_t *>scratch.take(capacity * sizeof(int32_t))
        if wanted & WANT_VOTES:
            rows.votes = <int32_t *>scratch.take(capacity * (self.info.labels + 1) * sizeof(int32_t))
        return 0

    cdef tuple row_columns(self, const jg_rows *rows):
        check_room(rows.count, rows.capacity)
        columns = (
            column(rows.start, rows.count, FLOAT64),
            column(rows.end, rows.count, FLOAT64),
            column(rows.code, rows.count, INT32),
            column(rows.confidence, rows.count, FLOAT32),
        )
        return (*columns, column(rows.votes, (rows.count, self.info.labels + 1), INT32)) if rows.votes else columns

    cdef int reserve_frames(self, jg_frame_rows *frames, size_t capacity, bint with_features, Scratch scratch) except -1:
        memset(frames, 0, sizeof(jg_frame_rows))
        frames.capacity = capacity
        frames.start = scratch.take(capacity * sizeof(double))
        frames.end = scratch.take(capacity * sizeof(double))
        frames.verdict = scratch.take(capacity * sizeof(int32_t))
        frames.code = scratch.take(capacity * sizeof(int32_t))
        frames.confidence = scratch.take(capacity * sizeof(float))
        frames.scores = scratch.take(capacity * (self.info.labels + 1) * sizeof(float))
        if with_features:
            frames.projected = scratch.take(capacity * 2 * JG_MOTION_FRAME * sizeof(float))
            frames.features = scratch.take(capacity * self.info.features * sizeof(float))
        return 0

    cdef tuple frame_columns(self, const jg_frame_rows *frames):
        check_room(frames.count, frames.capacity)
        cdef size_t samples = 0 if self.info.has_own_windows else JG_MOTION_FRAME
        return (
            column(frames.start, frames.count, FLOAT64),
            column(frames.end, frames.count, FLOAT64),
            column(frames.verdict, frames.count, INT32),
            column(frames.code, frames.count, INT32),
            column(frames.confidence, frames.count, FLOAT32),
            column(frames.scores, (frames.count, self.info.labels + 1), FLOAT32),
            column(frames.projected, (frames.count, 2, samples), FLOAT32) if frames.features else None,
            column(frames.features, (frames.count, self.info.features), FLOAT32) if frames.features else None,
        )


cdef int reserve_levels(jg_level_rows *levels, size_t capacity, Scratch scratch) except -1:
    levels.count = 0
    levels.capacity = capacity
    levels.start = scratch.take(capacity * sizeof(double))
    levels.level = scratch.take(capacity * sizeof(float))
    return 0


cdef tuple level_columns(const jg_level_rows *levels):
    check_room(levels.count, levels.capacity)
    return column(levels.start, levels.count, FLOAT64), column(levels.level, levels.count, FLOAT32)
