# Declarations and helpers that the bindings of the pipelines and models include.
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t, uintptr_t
from libc.string cimport memcpy, memset

import numpy as np

include "common/library.pxi"


cdef extern from "common/base.h" nogil:
    enum: JG_LANES
    ctypedef float jg_lanes[8]
    uint64_t jg_flush_denormals()
    void jg_float_mode_restore(uint64_t mode)

cdef extern from "common/heap.h" nogil:
    void *jg_alloc(size_t bytes)
    void jg_free(void *memory)

cdef extern from "common/arena.h" nogil:
    ctypedef struct jg_arena:
        unsigned char *base
        size_t used

cdef extern from "model/feature_names.h" nogil:
    ctypedef struct jg_feature_names:
        const char *const *name
        size_t count

cdef extern from "common/fft.h" nogil:
    ctypedef struct jg_fft_plan:
        pass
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


ctypedef void (*Execute)(void *) noexcept nogil


cdef inline const jg_kernels *kernels_in(object capsule) except NULL:
    return <const jg_kernels *>PyCapsule_GetPointer(capsule, "jg_kernels")


cdef inline const jg_model *model_in(object kernel) except NULL:
    return <const jg_model *>PyCapsule_GetPointer(kernel.capsule(), "jg_model")


cdef inline tuple names_in(jg_feature_names features):
    return tuple([features.name[i].decode() for i in range(features.count)])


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


cdef inline int set_backend(jg_fft_backend *fft, object backend) except -1:
    """The caller keeps `backend` alive for as long as the pipeline."""
    if backend is not None:
        fft.execute = <Execute><uintptr_t>backend.execute
        fft.context = <void *><uintptr_t>backend.context
        fft.source = <float *>address_of(backend.source)
        fft.out = <const float *>address_of(backend.spectrum)
    return 0


cdef inline list set_smoothing(jg_smoothing *out, object smoothing):
    """From a Smoothing, whose matrices are of one size. Returns the arrays that `out` points into."""
    given = smoothing.transition, smoothing.emission, smoothing.initial, smoothing.label_confidence
    matrices = [None if values is None else np.array(values, np.float64) for values in given]
    out.method = {"average": JG_AVERAGE, "viterbi": JG_VITERBI, "vote": JG_VOTE}[smoothing.method]
    out.lag = smoothing.lag
    out.memory_s = smoothing.memory_s
    out.slope, out.shift = smoothing.confidence
    out.states = len(smoothing.transition or ())
    out.transition = <const double *>address_of(matrices[0])
    out.emission = <const double *>address_of(matrices[1])
    out.initial = <const double *>address_of(matrices[2])
    out.calibrated = len(smoothing.label_confidence or ())
    out.label_confidence = <const double *>address_of(matrices[3])
    return matrices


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


cdef inline object close_rows(const jg_rows *rows, tuple columns):
    """The filled part of each column, or None if there is no row."""
    if rows.count > rows.capacity:
        raise SystemError("a kernel made more rows than were reserved")
    return [column[: rows.count] for column in columns] if rows.count else None
