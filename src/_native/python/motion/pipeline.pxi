# The whole pipeline.

cpdef enum:  # what a push gives beside its rows
    WANT_SCORES = 1
    WANT_FEATURES = 2
    WANT_NOTES = 4
    WANT_STEPS = 8
    WANT_LEVELS = 16


cdef class PipelineKernel:
    cdef jg_motion_pipeline *native
    cdef object backend, classifier, handled
    cdef size_t labels
    cdef double rate

    def __cinit__(self, kernels, backend, framing, smoothing, size_t labels, size_t states, bint knows_other, double max_step_s,
                  bint has_gravity, bint on_wrist, float max_turn, float min_rate, gain, offset, double stillness, double rate):
        self.rate = rate
        self.backend = backend
        cdef jg_motion_pipeline *p = <jg_motion_pipeline *>allocate(sizeof(jg_motion_pipeline))
        self.native = p
        p.kernels = kernels_in(kernels)
        p.max_step_s = max_step_s
        p.stillness = stillness
        p.knows_other = knows_other
        p.on_wrist = on_wrist
        self.labels = labels
        p.rules = jg_admission_rules(has_gravity, max_turn, min_rate, NULL, NULL, 0)
        set_smoothing(&p.smoothing, smoothing, states, True)
        p.smoothing.unscored = <int32_t>labels
        p.plan = builtin_plan
        if framing is not None:
            p.framed = <jg_window_stage *>allocate(sizeof(jg_window_stage))
            set_framing(&p.framed.framing, &p.plan, framing)
            if max_step_s * p.framed.framing.rate > JG_LONGEST_STEP_S * JG_MOTION_RATE:
                raise ValueError("max_step_s is too long for this rate")
        elif rate:
            p.even = even_filter_for(rate)
        use_backend(&p.plan, backend)
        p.given.gain, p.given.offset = gain, offset
        jg_motion_reset(p)

    def __dealloc__(self):
        if self.native:
            jg_free(self.native.framed)
            jg_free(<void *>self.native.even)
        jg_free(self.native)

    def set_classifier(self, classifier, unsigned wanted):
        """`wanted` flags the groups of features that it reads; under a framing, whether it reads any of the spectrum."""
        self.native.classifier = PyCapsule_GetPointer(classifier.capsule(), "jg_classifier")
        self.classifier, self.native.wanted = classifier, wanted

    def tell_rest(self, size_t label, float from_rate):
        """From the next reset on, score the frames that are too slow as that label or none."""
        if label >= self.labels or self.native.framed:
            raise ValueError("there is no such label, or the model has windows of its own")
        self.native.rest = label
        self.native.rest_rate = from_rate

    def set_footing(self, on_foot, riding):
        """The codes of the labels that have steps, and of those that rule them out."""
        cdef size_t code
        for code in range(self.labels + 1):
            self.native.footing[code] = JG_RIDING if code in riding else JG_ON_FOOT if code in on_foot else JG_IN_PLACE

    def reset(self):
        jg_motion_reset(self.native)

    def set_handled(self, const double[::1] start not None, const double[::1] end not None):
        self.handled = start, end
        self.native.rules.handled_from, self.native.rules.handled_to = &start[0], &end[0]
        self.native.rules.handled = min(start.shape[0], end.shape[0])

    @property
    def newest(self):
        return self.native.state.stream.resampler.newest if self.native.state.stream.resampler.running else None

    @property
    def calibration(self):
        return calibration_fields(&self.native.state.calibration)

    @property
    def counts(self):
        """Samples, repeats and gaps, then the frames given each verdict."""
        cdef jg_motion_state *s = &self.native.state
        return [s.stream.samples, s.stream.resampler.repeats, s.stream.gaps] + [s.verdicts[i] for i in range(JG_VERDICTS)]

    @property
    def has_trouble(self):
        """Whether most frames were refused, or there have been gaps and no frame."""
        cdef jg_motion_state *s = &self.native.state
        cdef uint64_t frames = 0
        cdef int i
        for i in range(JG_VERDICTS):
            frames += s.verdicts[i]
        return 2 * s.verdicts[0] < frames or (s.stream.gaps > 0 and frames == 0)

    def push(self, const float[:, ::1] xyz not None, const double[::1] t, uint64_t first, bint last, unsigned wanted):
        """The columns of the rows, their notes, and the columns of frames, steps and levels. Each may be None.

        If `t` is None, the samples are those from number `first` of a stream at the kernel's rate.
        """
        cdef double rate = self.rate
        cdef jg_motion_stream *stream = &self.native.state.stream
        cdef jg_motion_input given = jg_motion_input(&xyz[0, 0], NULL, xyz.shape[0], first, rate)
        if t is not None:
            given.t = &t[0]
        if xyz.shape[1] != 3 or (not rate > 0 if t is None else t.shape[0] != xyz.shape[0]):
            raise ValueError("xyz must hold three values for each time")
        if self.classifier is None:
            raise ValueError("there is no classifier")
        if wanted & (WANT_STEPS | WANT_LEVELS) and self.native.framed:
            raise ValueError("steps and levels need frames at 32 Hz")
        cdef size_t samples = most_outputs_over(stream, given.count, given.count / rate) if t is None else most_outputs(stream, t)
        cdef size_t frames = self.most_frames(samples)
        cdef jg_rows rows
        cdef jg_motion_tap tap
        cdef jg_step_rows steps
        cdef jg_level_rows levels
        cdef jg_motion_outputs out = jg_motion_outputs(&rows, NULL, NULL, NULL)
        cdef Scratch scratch = Scratch.__new__(Scratch)
        self.reserve_rows(&rows, frames + JG_MAX_LAG, scratch)
        if wanted & (WANT_SCORES | WANT_FEATURES):
            self.reserve_tap(&tap, frames, wanted & WANT_FEATURES, scratch)
            out.tap = &tap
        if wanted & WANT_STEPS:
            reserve_steps(&steps, samples, scratch)
            out.steps = &steps
        if wanted & WANT_LEVELS:
            reserve_levels(&levels, samples, scratch)
            out.levels = &levels
        cdef jg_push_status status
        with nogil:
            status = jg_motion_push(self.native, &given, last, &out)
        if status == JG_REFUSED:
            check(stream, xyz, np.arange(first, first + given.count) * (1 / rate) if t is None else t)
            raise InputError("the samples changed while they were being read")
        if status == JG_NOT_IN_G:
            raise WrongUnitError(_WRONG_UNIT)
        return (
            self.row_columns(&rows) if rows.count else None,
            column(rows.note, rows.count, INT32) if rows.count and wanted & WANT_NOTES else None,
            self.tap_columns(&tap) if out.tap and tap.count else None,
            step_columns(&steps) if out.steps and steps.count else None,
            level_columns(&levels) if out.levels and levels.count else None,
        )

    cdef size_t most_frames(self, size_t samples) noexcept:
        if not self.native.framed:
            return samples // JG_MOTION_FRAME + 1
        cdef jg_framing *framing = &self.native.framed.framing
        # The cutter and the resampler both hold samples back.
        return (samples + framing.length + JG_MOTION_FRAME) // min(framing.hop, framing.shortest) + 1

    cdef size_t feature_count(self) noexcept:
        return jg_feature_count(&self.native.framed.framing) if self.native.framed else JG_MOTION_FEATURES

    cdef int reserve_rows(self, jg_rows *rows, size_t capacity, Scratch scratch) except -1:
        rows[0] = jg_rows(NULL, NULL, NULL, NULL, 0, capacity, NULL, NULL)
        rows.start = <double *>scratch.take(capacity * sizeof(double))
        rows.end = <double *>scratch.take(capacity * sizeof(double))
        rows.code = <int32_t *>scratch.take(capacity * sizeof(int32_t))
        rows.confidence = <float *>scratch.take(capacity * sizeof(float))
        rows.note = <int32_t *>scratch.take(capacity * sizeof(int32_t))
        if self.native.smoothing.method == JG_VOTE:
            rows.votes = <int32_t *>scratch.take(capacity * (self.labels + 1) * sizeof(int32_t))
        return 0

    cdef tuple row_columns(self, const jg_rows *rows):
        check_room(rows.count, rows.capacity)
        columns = (
            column(rows.start, rows.count, FLOAT64),
            column(rows.end, rows.count, FLOAT64),
            column(rows.code, rows.count, INT32),
            column(rows.confidence, rows.count, FLOAT32),
        )
        return (*columns, column(rows.votes, (rows.count, self.labels + 1), INT32)) if rows.votes else columns

    cdef int reserve_tap(self, jg_motion_tap *tap, size_t frames, bint with_features, Scratch scratch) except -1:
        memset(tap, 0, sizeof(jg_motion_tap))
        tap.capacity = frames
        tap.start = scratch.take(frames * sizeof(double))
        tap.end = scratch.take(frames * sizeof(double))
        tap.verdict = scratch.take(frames * sizeof(int32_t))
        tap.best = scratch.take(frames * sizeof(int32_t))
        tap.confidence = scratch.take(frames * sizeof(float))
        tap.scores = scratch.take(frames * (self.labels + 1) * sizeof(float))
        if with_features:
            tap.projected = scratch.take(frames * 2 * JG_MOTION_FRAME * sizeof(float))
            tap.features = scratch.take(frames * self.feature_count() * sizeof(float))
        return 0

    cdef tuple tap_columns(self, const jg_motion_tap *tap):
        check_room(tap.count, tap.capacity)
        cdef size_t samples = 0 if self.native.framed else JG_MOTION_FRAME
        return (
            column(tap.start, tap.count, FLOAT64),
            column(tap.end, tap.count, FLOAT64),
            column(tap.verdict, tap.count, INT32),
            column(tap.best, tap.count, INT32),
            column(tap.confidence, tap.count, FLOAT32),
            column(tap.scores, (tap.count, self.labels + 1), FLOAT32),
            column(tap.projected, (tap.count, 2, samples), FLOAT32) if tap.features else None,
            column(tap.features, (tap.count, self.feature_count()), FLOAT32) if tap.features else None,
        )


cdef jg_even_filter *even_filter_for(double rate) except? NULL:
    """NULL if the rate has none. The caller frees it."""
    cdef jg_even_filter *made = <jg_even_filter *>allocate(sizeof(jg_even_filter))
    if jg_even_filter_init(made, rate) == 0:
        return made
    jg_free(made)
    return NULL


cdef int reserve_levels(jg_level_rows *levels, size_t samples, Scratch scratch) except -1:
    levels.count = 0
    levels.capacity = samples // JG_LEVEL_SAMPLES + 1
    levels.start = scratch.take(levels.capacity * sizeof(double))
    levels.level = scratch.take(levels.capacity * sizeof(float))
    return 0


cdef tuple level_columns(const jg_level_rows *levels):
    check_room(levels.count, levels.capacity)
    return column(levels.start, levels.count, FLOAT64), column(levels.level, levels.count, FLOAT32)
