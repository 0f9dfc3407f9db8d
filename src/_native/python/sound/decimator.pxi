# A host's arrays as the kernels read them, and the decimator on its own.
from cpython.buffer cimport PyBUF_RECORDS_RO, PyBuffer_IsContiguous
from libc.string cimport strcmp

cdef enum:
    MOST_CHANNELS = 64

MAX_CHANNELS = MOST_CHANNELS
POSITION_BITS = JG_POSITION_BITS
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
        ready = 0 < pcm.channels <= MOST_CHANNELS and PyBuffer_IsContiguous(&view, b"C")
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


def acceptable(kernels, samples):
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef jg_pcm pcm = pcm_of(samples)
    cdef bint within
    with nogil:
        within = jg_pcm_acceptable(table, &pcm)
    return within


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


cdef jg_decimator *new_decimator(object kernels, object filters) except NULL:
    """The caller frees it, and keeps `filters` alive for as long."""
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef jg_polyphase stage
    phases, width = filters.polyphase.shape
    stage.step = filters.step
    stage.width = width
    stage.phase_bits = phases.bit_length() - 1
    stage.taps = <const float *>address_of(filters.polyphase)
    cdef jg_halving halving = jg_halving(filters.halving.shape[1], <const float *>address_of(filters.halving))
    if halving.width % JG_HALVING_BLOCK or halving.width > JG_WIDEST_HALVING:
        raise ValueError("the second stage has a width that the kernels cannot apply")
    cdef jg_decimator *decimator = <jg_decimator *>allocate(jg_decimator_size(&stage))
    decimator.kernels = table
    decimator.first_stage = stage
    decimator.second_stage = halving
    jg_decimator_reset(decimator)
    return decimator


cdef class DecimatorKernel:
    cdef jg_decimator *native
    cdef object kept

    def __cinit__(self, kernels, filters):
        self.kept = filters
        self.native = new_decimator(kernels, filters)

    def __dealloc__(self):
        jg_free(self.native)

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
