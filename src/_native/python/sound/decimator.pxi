# A host's arrays as the kernels read them, and the decimator on its own.
from cpython.buffer cimport PyBUF_RECORDS_RO, PyBuffer_IsContiguous
from libc.string cimport strcmp

MAX_CHANNELS = JG_MAX_CHANNELS
cdef object ndarray = np.ndarray


cdef bint view_pcm(object samples, jg_pcm *pcm) noexcept:
    """Whether it is a plain, contiguous array of float32 or int16, of shape (n,) or (n, channels)."""
    cdef Py_buffer view
    if type(samples) is not ndarray:
        return False
    try:
        PyObject_GetBuffer(samples, &view, PyBUF_RECORDS_RO)
    except (ValueError, TypeError, BufferError):  # some dtypes have no buffer
        return False
    pcm.is_int16 = strcmp(view.format, "h") == 0  # NumPy marks an unaligned or byte-swapped array's format
    cdef bint ready = (pcm.is_int16 or strcmp(view.format, "f") == 0) and 1 <= view.ndim <= 2
    if ready:
        pcm.values = view.buf
        pcm.length = view.shape[0]
        pcm.channels = view.shape[1] if view.ndim == 2 else 1
        ready = 0 < pcm.channels <= JG_MAX_CHANNELS and PyBuffer_IsContiguous(&view, b"C")
    PyBuffer_Release(&view)
    return ready


cdef jg_pcm pcm_of(object samples) except *:
    cdef jg_pcm pcm
    if not view_pcm(samples, &pcm):
        raise TypeError("samples must be a contiguous array of float32 or int16")
    return pcm


def is_ready(samples):
    """Whether the kernels can read the samples where they lie."""
    cdef jg_pcm pcm
    return view_pcm(samples, &pcm)


def check_values(kernels, samples):
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef jg_pcm pcm = pcm_of(samples)
    cdef jg_error error
    cdef bint within
    with nogil:
        within = jg_pcm_check(table, &pcm, &error)
    if not within:
        fail(&error)


def mix_down(kernels, samples):
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef jg_pcm pcm = pcm_of(samples)
    mono = np.empty(pcm.length, np.float32)
    cdef float *out = <float *>address_of(mono)
    cdef uint64_t mode
    with nogil:
        mode = jg_flush_denormals()
        jg_mix_down(table, &pcm, out)
        jg_float_mode_restore(mode)
    return mono


cdef const char *DECIMATOR = "DECM"


cdef void decimator_fields(jg_archive *archive, void *decimator) noexcept nogil:
    jg_decimator_fields(archive, <jg_decimator *>decimator)


cdef class DecimatorKernel:
    cdef jg_decimator *native

    def __cinit__(self, kernels, double rate, *, bint quick=False):
        cdef const jg_kernels *table = kernels_in(kernels)
        cdef jg_arena arena = jg_arena(NULL, 0)
        cdef jg_error error
        if not jg_check_sound_rate(rate, &error):
            fail(&error)
        jg_decimator_make(&arena, table, rate, quick)
        arena = jg_arena(<unsigned char *>allocate(arena.used), 0)
        self.native = jg_decimator_make(&arena, table, rate, quick)

    def __dealloc__(self):
        jg_free(self.native)

    def save(self):
        saved = blank_bytes(jg_archive_save(DECIMATOR, decimator_fields, self.native, NULL, 0))
        jg_archive_save(DECIMATOR, decimator_fields, self.native, <char *>saved, len(saved))
        return saved

    def restore(self, bytes saved not None):
        """From a decimator of the same rate."""
        cdef jg_error error
        if not jg_archive_restore(DECIMATOR, decimator_fields, self.native, bytes_in(saved), &error):
            jg_decimator_reset(self.native)
            fail(&error)

    def push(self, samples):
        """The whole frames that an acceptable array completes."""
        cdef jg_pcm pcm = pcm_of(samples)
        mono = np.empty((jg_frames_due(self.native, pcm.length) + 1) * JG_SOUND_FRAME, np.float32)
        cdef float *out = <float *>address_of(mono)
        cdef const float *frame
        cdef size_t written = 0
        cdef uint64_t mode
        with nogil:
            mode = jg_flush_denormals()
            while (frame := jg_next_frame(self.native, &pcm, out + written)) != NULL:
                if frame != out + written:
                    memcpy(out + written, frame, JG_SOUND_FRAME * sizeof(float))
                written += JG_SOUND_FRAME
            jg_float_mode_restore(mode)
        return mono[:written]

    def flush(self):
        mono = np.empty((jg_frames_due(self.native, 0) + 1) * JG_SOUND_FRAME, np.float32)
        cdef float *out = <float *>address_of(mono)
        cdef size_t written = 0
        cdef size_t count = JG_SOUND_FRAME
        cdef uint64_t mode = jg_flush_denormals()
        while count == JG_SOUND_FRAME:
            count = jg_drain_frame(self.native, out + written)
            written += count
        jg_float_mode_restore(mode)
        jg_decimator_reset(self.native)
        return mono[:written]
