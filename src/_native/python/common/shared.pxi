# Declarations and helpers that the bindings of the pipelines and models include.
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t, uintptr_t
from libc.string cimport memcpy, memset

import numpy as np


cdef extern from "common/base.h" nogil:
    enum: JG_LANES
    ctypedef float jg_lanes[8]
    void *jg_alloc(size_t bytes)
    void jg_free(void *memory)
    uint64_t jg_flush_denormals()
    void jg_float_mode_restore(uint64_t mode)

cdef extern from "common/fft.h" nogil:
    ctypedef struct jg_fft_backend:
        void (*execute)(void *) noexcept nogil
        void *context
        float *source "in"
        const float *out
    ctypedef struct jg_fft_plan:
        jg_fft_backend backend
    int jg_fft_plan_init(jg_fft_plan *plan, size_t length)

cdef extern from "simd/kernels.h" nogil:
    ctypedef struct jg_sound_kernels:
        float (*frame_rms)(const float *frame) noexcept nogil
    ctypedef struct jg_kernels:
        const char *name
        void (*to_lanes)(const float **row, size_t length, jg_lanes *out) noexcept nogil
        int (*all_within)(const float *x, size_t n, float limit) noexcept nogil
        void (*power_spectrum)(const jg_fft_plan *plan, jg_lanes *data, jg_lanes *out) noexcept nogil
        const jg_sound_kernels *sound

cdef extern from "common/smoother.h" nogil:
    enum:
        JG_MAX_LABELS
        JG_MAX_LAG
    ctypedef struct jg_rows:
        double *start
        double *end
        int32_t *code
        float *confidence
        size_t count, capacity
        int32_t *votes
        int32_t *note
    ctypedef enum jg_smoothing_method:
        JG_AVERAGE
        JG_VITERBI
        JG_VOTE
    ctypedef struct jg_smoother_settings:
        jg_smoothing_method method
        double memory_s
        size_t labels, lag
        int32_t unscored
        int bridge, markov
        float initial[32]
        float transition[32][32]
        float arrival[32][32]
        float evidence[32][32]
        float slope, shift


ctypedef void (*Execute)(void *) noexcept nogil


cdef inline const jg_kernels *kernels_in(object capsule) except NULL:
    return <const jg_kernels *>PyCapsule_GetPointer(capsule, "jg_kernels")


cdef inline void *allocate(size_t size) except NULL:
    cdef void *memory = jg_alloc(size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef inline void *address_of(object array) except? NULL:
    """The first byte of a contiguous array, or NULL for an empty one or None."""
    if array is None:
        return NULL
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void *first = view.buf if view.len else NULL
    PyBuffer_Release(&view)
    return first


cdef inline int use_backend(jg_fft_plan *plan, object backend) except -1:
    """The caller keeps `backend` alive for as long as the plan."""
    if backend is not None:
        plan.backend.execute = <Execute><uintptr_t>backend.execute
        plan.backend.context = <void *><uintptr_t>backend.context
        plan.backend.source = <float *>address_of(backend.source)
        plan.backend.out = <const float *>address_of(backend.spectrum)
    return 0


cdef inline int set_smoothing(jg_smoother_settings *settings, object smoothing, size_t labels, bint bridge) except -1:
    """Rows without scores get the code after the last label's."""
    settings.labels = labels
    settings.lag = smoothing.lag
    settings.method = {"average": JG_AVERAGE, "viterbi": JG_VITERBI, "vote": JG_VOTE}[smoothing.method]
    settings.memory_s = smoothing.memory_s
    if not 0 < labels <= JG_MAX_LABELS or (settings.lag < 1 if settings.method == JG_VOTE else settings.lag > JG_MAX_LAG):
        raise ValueError("too many labels, or a lag out of range")
    settings.unscored = <int32_t>labels
    settings.bridge = bridge
    settings.slope, settings.shift = smoothing.confidence
    settings.markov = smoothing.transition is not None
    cdef size_t i, j
    for i in range(labels if settings.markov else 0):
        settings.initial[i] = 1 if smoothing.initial is None else smoothing.initial[i]
        for j in range(labels):
            settings.transition[i][j] = smoothing.transition[i][j]
            settings.arrival[j][i] = settings.transition[i][j]
            settings.evidence[j][i] = smoothing.emission[i][j]
    return 0


cdef inline tuple open_rows(jg_rows *rows, size_t capacity):
    columns = (
        np.empty(capacity, np.float64),
        np.empty(capacity, np.float64),
        np.empty(capacity, np.int32),
        np.empty(capacity, np.float32),
    )
    rows[0] = jg_rows(NULL, NULL, NULL, NULL, 0, capacity, NULL, NULL)
    rows.start = <double *>address_of(columns[0])
    rows.end = <double *>address_of(columns[1])
    rows.code = <int32_t *>address_of(columns[2])
    rows.confidence = <float *>address_of(columns[3])
    return columns


cdef inline tuple with_votes(jg_rows *rows, tuple columns, const jg_smoother_settings *settings):
    """Adds the column of counts, if the smoothing is by vote."""
    if settings.method != JG_VOTE:
        return columns
    votes = np.empty((rows.capacity, settings.labels + 1), np.int32)
    rows.votes = <int32_t *>address_of(votes)
    return (*columns, votes)


cdef inline object close_rows(const jg_rows *rows, tuple columns):
    """The filled part of each column, or None if there is no row."""
    if rows.count > rows.capacity:
        raise SystemError("a kernel made more rows than were reserved")
    return [column[: rows.count] for column in columns] if rows.count else None
