# The gate on its own, following its own advice through a recording.

cdef class DutyCycle:
    """Give it each file's frame levels with `hear`, and end each file with `flush`. The counts are of frames."""

    cdef readonly uint64_t frames, listened, loud, loud_heard
    cdef jg_gate_settings settings
    cdef jg_gate gate
    cdef double wakes_at  # in frames, from the next that comes

    def __cinit__(self):
        cdef jg_sound_settings defaults = jg_sound_defaults()
        jg_gate_configure(&self.settings, &defaults, NULL)

    def hear(self, const float[::1] rms not None):
        cdef Py_ssize_t i
        for i in range(rms.shape[0]):
            self.loud += rms[i] > self.settings.threshold
        while self.wakes_at < rms.shape[0]:
            i = <Py_ssize_t>self.wakes_at
            self.listened += 1
            if jg_gate_step(&self.gate, &self.settings, rms[i]) == JG_LOUD:
                self.loud_heard += 1
                self.wakes_at = i  # from a sound on, it listens to whole frames
            self.wakes_at += 1 + self.gate.sleep_s / JG_SOUND_FRAME_S
        self.wakes_at -= rms.shape[0]
        self.frames += rms.shape[0]

    def flush(self):
        memset(&self.gate, 0, sizeof(jg_gate))
        self.wakes_at = 0
