# The library's jg_sound.

cdef enum:
    CACHED_BYTES = 1 << 19  # a chunk up to this size is still in the cache after it has been checked


cdef class Results:
    """The arrays for one call's results."""

    cdef jg_rows rows
    cdef jg_window_rows windows
    cdef jg_frame_levels levels
    cdef jg_sound_results out
    cdef tuple row_columns, window_columns
    cdef object rms

    cdef int open(self, jg_sound_capacities room, jg_model_info info, bint with_windows, bint with_levels) except -1:
        self.out.rows = &self.rows
        if room.rows:
            self.row_columns = open_rows(&self.rows, room.rows)
        if room.windows and with_windows:
            self.open_windows(room.windows, info)
        if room.levels and with_levels:
            self.rms = np.empty(room.levels, np.float32)
            self.levels = jg_frame_levels(<float *>address_of(self.rms), 0, room.levels)
            self.out.levels = &self.levels
        return 0

    cdef int open_windows(self, size_t capacity, jg_model_info info) except -1:
        self.window_columns = start, end, level, features, scores = (
            np.empty(capacity, np.float64),
            np.empty(capacity, np.float64),
            np.empty(capacity, np.float32),
            np.empty((capacity, info.features), np.float32),
            np.empty((capacity, info.labels), np.float32),
        )
        self.windows = jg_window_rows(
            address_of(start), address_of(end), address_of(level), address_of(features), address_of(scores), 0, capacity
        )
        self.out.windows = &self.windows
        return 0

    cdef tuple close(self):
        """The columns of the rows, those of the windows, and the frames' levels; each is None if there are none."""
        return (
            close_rows(&self.rows, self.row_columns),
            [column[: self.windows.count] for column in self.window_columns] if self.windows.count else None,
            self.rms[: self.levels.count] if self.levels.count else None,
        )


cdef class PipelineKernel:
    cdef jg_sound *native
    cdef jg_model_info info
    cdef object kept

    def __cinit__(self, model, *, backend, smoothing, double rate_hz, double threshold_dbfs, double hold_s, double min_duty,
                  double similarity):
        cdef jg_sound_settings settings = jg_sound_defaults()
        cdef jg_smoothing own_smoothing
        cdef jg_error error
        settings.rate_hz = rate_hz
        settings.threshold_dbfs = threshold_dbfs
        settings.hold_s = hold_s
        settings.min_duty = min_duty
        settings.similarity = similarity
        set_backend(&settings.fft, backend)
        if smoothing is not None:
            matrices = set_smoothing(&own_smoothing, smoothing)
            settings.smoothing = &own_smoothing
        self.kept = model, backend
        self.info = jg_model_describe(model_in(model))
        self.native = jg_sound_create(model_in(model), &settings, &error)
        if not self.native:
            fail(&error)

    def __dealloc__(self):
        jg_sound_destroy(self.native)

    def reset(self):
        jg_sound_reset(self.native)

    def wake(self):
        jg_sound_wake(self.native)

    def save(self):
        saved = blank_bytes(jg_sound_save(self.native, NULL, 0))
        jg_sound_save(self.native, <char *>saved, len(saved))
        return saved

    def restore(self, bytes saved not None):
        cdef jg_error error
        if jg_sound_restore(self.native, bytes_in(saved), &error):
            fail(&error)

    @property
    def streaming(self):
        return jg_sound_report(self.native).streaming

    @property
    def sleep_s(self):
        return jg_sound_sleep_s(self.native)

    @property
    def counts(self):
        return jg_sound_report(self.native).counts

    def append(self, samples):
        """Consume an array that is ready for the kernels, is acceptable and ends no window; or return False.

        This is the common case on a live stream, and too brief to be worth releasing the GIL.
        """
        cdef jg_pcm pcm
        cdef jg_rows no_rows = jg_rows(NULL, NULL, NULL, NULL, 0, 0, NULL, NULL)
        cdef jg_sound_results nowhere = jg_sound_results(&no_rows, NULL, NULL)
        return view_pcm(samples, &pcm) and jg_sound_push(self.native, pcm, &nowhere, NULL) == JG_OK

    cdef Results results_for(self, size_t length, bint with_windows, bint with_levels):
        cdef Results results = Results.__new__(Results)
        results.open(jg_sound_room(self.native, length), self.info, with_windows, with_levels)
        return results

    def push(self, samples, bint with_windows, bint with_levels):
        """Consume an array that is ready for the kernels."""
        cdef jg_pcm pcm = pcm_of(samples)
        cdef Results results = self.results_for(pcm.length, with_windows, with_levels)
        cdef bint is_long = not pcm.is_int16 and jg_pcm_bytes(&pcm) > CACHED_BYTES
        cdef void *undo = allocate(jg_sound_undo_size(self.native)) if is_long else NULL
        cdef jg_status status
        cdef jg_error error
        with nogil:
            status = jg_sound_push_or_undo(self.native, pcm, &results.out, undo, &error)
        jg_free(undo)
        if status != JG_OK:
            fail(&error)
        return results.close()

    def skip(self, double seconds, bint with_windows, bint with_levels):
        cdef Results results = self.results_for(0, with_windows, with_levels)
        cdef jg_error error
        if jg_sound_skip(self.native, seconds, &results.out, &error):
            fail(&error)
        return results.close()

    def finish(self, bint with_windows, bint with_levels):
        cdef Results results = self.results_for(0, with_windows, with_levels)
        cdef jg_error error
        if jg_sound_finish(self.native, &results.out, &error):
            fail(&error)
        return results.close()
