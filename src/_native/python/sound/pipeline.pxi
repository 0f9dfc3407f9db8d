# The whole pipeline.

cdef enum:
    CACHED_BYTES = 1 << 19  # a chunk up to this size is still in the cache after it has been checked


cdef tuple open_tap(jg_sound_tap *tap, size_t windows, size_t labels):
    columns = (
        np.empty(windows, np.float64),
        np.empty(windows, np.float64),
        np.empty(windows, np.float32),
        np.empty((windows, JG_SOUND_FEATURES), np.float32),
        np.empty((windows, labels), np.float32),
    )
    tap.start = address_of(columns[0])
    tap.end = address_of(columns[1])
    tap.level = address_of(columns[2])
    tap.features = address_of(columns[3])
    tap.scores = address_of(columns[4])
    tap.count = 0
    tap.capacity = windows
    return columns


cdef int push_or_undo(jg_sound_pipeline *p, jg_pcm pcm, const jg_sound_output *out) except -2:
    """Returns -1, with the pipeline as it was, if a sample is refused.

    Checking a long chunk first would fetch it from memory twice. Saving the pipeline's state costs less.
    """
    cdef int status = -1
    if pcm.is_int16 or jg_pcm_bytes(&pcm) <= CACHED_BYTES:
        with nogil:
            if jg_pcm_acceptable(p.analyser.kernels, &pcm):
                status = jg_sound_push(p, pcm, out)
        return status
    cdef size_t decimator_size = jg_decimator_size(&p.decimator.first_stage)
    cdef char *saved = <char *>allocate(sizeof(jg_sound_pipeline) + decimator_size)
    with nogil:
        memcpy(saved, p, sizeof(jg_sound_pipeline))
        memcpy(saved + sizeof(jg_sound_pipeline), p.decimator, decimator_size)
        status = jg_sound_push(p, pcm, out)
        if status < 0:
            memcpy(p, saved, sizeof(jg_sound_pipeline))
            memcpy(p.decimator, saved + sizeof(jg_sound_pipeline), decimator_size)
    jg_free(saved)
    return status


cdef class PipelineKernel:
    cdef jg_sound_pipeline *native
    cdef object kept

    def __cinit__(self, kernels, backend, filters, stages, wanted, smoothing, size_t labels, size_t fallback,
                  float similar_within, float threshold, unsigned hold, float longest_sleep_s):
        if not 0 < len(stages) <= JG_MAX_STAGES or fallback >= labels:
            raise ValueError("too many stages, or no such fallback")
        self.kept = backend, filters, tuple(stages)
        cdef jg_sound_pipeline *p = <jg_sound_pipeline *>allocate(sizeof(jg_sound_pipeline))
        self.native = p
        p.decimator = new_decimator(kernels, filters)
        p.stages = len(stages)
        p.fallback = fallback
        p.similar_within = similar_within
        for i in range(p.stages):
            p.stage[i] = PyCapsule_GetPointer(stages[i].capsule(), "jg_classifier")
            p.wanted[i] = wanted[i]
        p.gating = jg_gate_settings(threshold, hold, longest_sleep_s)
        set_smoothing(&p.smoothing, smoothing, labels, False)
        set_analyser(&p.analyser, kernels_in(kernels))
        use_backend(&p.analyser.plan, backend)
        jg_sound_reset(p)

    def __dealloc__(self):
        if self.native != NULL:
            jg_free(self.native.decimator)
        jg_free(self.native)

    def reset(self):
        jg_sound_reset(self.native)

    def wake(self):
        jg_gate_wake(&self.native.gate, &self.native.gating)

    @property
    def sleep_s(self):
        return self.native.gate.sleep_s

    @property
    def counts(self):
        return self.native.counts

    @property
    def taken(self):
        """Input samples since the last pause or reset."""
        return self.native.decimator.taken

    def append(self, samples):
        """Consume an array that is ready for the kernels, is acceptable and ends no window; or return False.

        This is the common case on a live stream, and too brief to be worth releasing the GIL.
        """
        cdef jg_sound_pipeline *p = self.native
        cdef jg_pcm pcm
        if not view_pcm(samples, &pcm) or p.frames + jg_frames_due(p.decimator, pcm.length) >= JG_WINDOW_FRAMES:
            return False
        if not jg_pcm_acceptable(p.analyser.kernels, &pcm):
            return False
        cdef jg_sound_output nowhere = jg_sound_output(NULL, NULL, NULL)
        jg_sound_push(p, pcm, &nowhere)
        return True

    def push(self, samples, bint tapped, bint metered, resume_s=None):
        """Consume an array that is ready for the kernels, then pause if `resume_s` is given.

        Returns the columns of the finished rows, those of the tapped windows, and the metered frames' levels; each is
        None if there are none. If a sample is refused, it returns None and nothing has changed.
        """
        cdef jg_sound_pipeline *p = self.native
        cdef jg_pcm pcm = pcm_of(samples)
        cdef size_t frames = jg_frames_due(p.decimator, pcm.length)
        cdef size_t windows = (p.frames + frames) // JG_WINDOW_FRAMES + (resume_s is not None)
        cdef jg_rows rows
        cdef jg_sound_tap tap
        cdef jg_frame_levels levels
        cdef jg_sound_output out = jg_sound_output(NULL, NULL, NULL)
        if windows:
            row_columns = open_rows(&rows, windows + JG_MAX_LAG)
            out.rows = &rows
        if windows and tapped:
            tap_columns = open_tap(&tap, windows, p.smoothing.labels)
            out.tap = &tap
        if frames and metered:
            rms = np.empty(frames, np.float32)
            levels = jg_frame_levels(<float *>address_of(rms), 0, frames)
            out.levels = &levels
        if push_or_undo(p, pcm, &out) < 0:
            return None
        if resume_s is not None:
            jg_sound_pause(p, resume_s, &out)
        return (
            close_rows(&rows, row_columns) if out.rows else None,
            [column[: tap.count] for column in tap_columns] if out.tap and tap.count else None,
            rms[: levels.count] if out.levels and levels.count else None,
        )
