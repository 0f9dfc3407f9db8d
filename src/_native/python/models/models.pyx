"""Models, and their classifiers and smoothers on their own."""

include "common/shared.pxi"

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport uint32_t


cdef extern from "model/records.h" nogil:
    ctypedef struct jg_record:
        const char *name
        uint32_t type, rank
        const uint32_t *shape
        const void *values
        size_t count
    c_bool jg_records_check(jg_bytes records, jg_error *error)
    c_bool jg_records_next(jg_bytes *rest, jg_record *record)

cdef extern from "model/model.h" nogil:
    enum:
        JG_MODEL_VERSION
        JG_MAX_STAGES
        JG_MAX_OUTPUTS
        JG_MAX_WIDTH
        JG_MIXTURES
    ctypedef struct jg_classifier:
        const jg_kernels *kernels
        int kind
        size_t outputs, labels
    c_bool jg_read_stage(jg_bytes records, size_t number, size_t labels, jg_feature_names features, jg_arena *arena,
                         jg_classifier *c, jg_error *error)
    void jg_classifier_run(const jg_classifier *c, const float *features, size_t rows, size_t stride, int log_likelihood,
                           float *out)

cdef extern from "common/smoother.h" nogil:
    enum:
        JG_MAX_LABELS
        JG_MAX_LAG
        JG_MOST_VOTERS
    ctypedef struct jg_smoother:
        pass
    ctypedef struct jg_smoother_settings:
        jg_smoothing_method method
        size_t labels
    c_bool jg_smoothing_check(const jg_smoothing *smoothing, size_t labels, c_bool may_know_other, jg_error *error)
    void jg_smoother_configure(jg_smoother_settings *settings, const jg_smoothing *smoothing, size_t labels,
                               c_bool knows_other, c_bool bridge)
    void jg_smoother_push(jg_smoother *s, const jg_smoother_settings *settings, double start, double end,
                          const float *score, jg_rows *out)
    void jg_smoother_flush(jg_smoother *s, const jg_smoother_settings *settings, jg_rows *out)

cdef extern from "models/transitions.h" nogil:
    double jg_count_transitions(size_t labels, const double *transition, const double *emission, const int32_t *seen,
                                size_t n, double *forward, double *counts)

FORMAT_VERSION = JG_MODEL_VERSION
LANES = JG_LANES
MAX_STAGES = JG_MAX_STAGES
MAX_OUTPUTS = JG_MAX_OUTPUTS
MAX_WIDTH = JG_MAX_WIDTH
MAX_LABELS = JG_MAX_LABELS
MOST_VOTERS = JG_MOST_VOTERS


cdef class AlignedBytes:
    """A copy that starts on a cache line, for the library to use in place."""

    cdef jg_bytes view

    def __cinit__(self, bytes data not None):
        self.view = jg_bytes(memcpy(allocate(len(data)), <const char *>data, len(data)), len(data))

    def __dealloc__(self):
        jg_free(<void *>self.view.data)


cdef AlignedBytes checked_records(bytes data):
    cdef AlignedBytes records = AlignedBytes(data)
    cdef jg_error error
    if not jg_records_check(records.view, &error):
        fail(&error)
    return records


def list_records(bytes data not None):
    """Each one's name, type, shape, where its values start, and how many are stored."""
    cdef AlignedBytes records = checked_records(data)
    cdef jg_bytes rest = records.view
    cdef jg_record record
    found = []
    while jg_records_next(&rest, &record):
        shape = tuple([record.shape[i] for i in range(record.rank)])
        at = <const char *>record.values - <const char *>records.view.data
        found.append((<bytes>record.name, chr(record.type), shape, at, record.count))
    return found


cdef class ModelKernel:
    cdef jg_model *native
    cdef AlignedBytes file

    def __cinit__(self, bytes file not None, str simd not None):
        cdef jg_error error
        self.file = AlignedBytes(file)
        self.native = jg_model_create(self.file.view, simd.encode(), &error)
        if not self.native:
            fail(&error)

    def __dealloc__(self):
        jg_model_destroy(self.native)

    def capsule(self):
        """Valid for as long as this object lives."""
        return PyCapsule_New(self.native, "jg_model", NULL)

    @property
    def info(self):
        return jg_model_describe(self.native)


def check_classifier(bytes data not None, size_t labels):
    cdef AlignedBytes records = checked_records(data)
    cdef jg_arena measured = jg_arena(NULL, 0)
    cdef jg_classifier classifier
    cdef jg_error error
    if not jg_read_stage(records.view, 0, labels, jg_feature_names(NULL, 0), &measured, &classifier, &error):
        fail(&error)


cdef class ClassifierKernel:
    """The records' first stage, for rows whose columns have these names."""

    cdef jg_classifier native
    cdef AlignedBytes records
    cdef void *memory
    cdef size_t features

    def __cinit__(self, kernels, bytes data not None, size_t labels, list features not None):
        self.records = checked_records(data)
        self.features = len(features)
        cdef const char **names = <const char **>allocate(self.features * sizeof(char *))
        cdef jg_arena arena = jg_arena(NULL, 0)
        try:
            for i in range(self.features):
                names[i] = features[i]
            self.read(labels, names, &arena)
            self.memory = allocate(arena.used)
            arena = jg_arena(<unsigned char *>self.memory, 0)
            self.read(labels, names, &arena)
        finally:
            jg_free(names)
        self.native.kernels = kernels_in(kernels)

    def __dealloc__(self):
        jg_free(self.memory)

    cdef int read(self, size_t labels, const char **names, jg_arena *arena) except -1:
        cdef jg_error error
        if not jg_read_stage(self.records.view, 0, labels, jg_feature_names(names, self.features), arena, &self.native, &error):
            fail(&error)
        return 0

    def run(self, const float[:, ::1] rows not None, bint log_likelihood=False):
        """Each row's label scores with "none of mine" last, or else each mixture's log likelihood."""
        if <size_t>rows.shape[1] != self.features or (log_likelihood and self.native.kind != JG_MIXTURES):
            raise ValueError("the rows or the request do not suit this classifier")
        cdef size_t width = self.native.outputs - 1 if log_likelihood else self.native.labels + 1
        result = np.empty((rows.shape[0], width), np.float32)
        cdef float[:, ::1] out = result
        with nogil:
            jg_classifier_run(&self.native, &rows[0, 0], rows.shape[0], rows.shape[1], log_likelihood, &out[0, 0])
        return result


def check_smoothing(smoothing, size_t labels, bint may_know_other):
    cdef jg_smoothing given
    cdef jg_error error
    matrices = set_smoothing(&given, smoothing)
    if not jg_smoothing_check(&given, labels, may_know_other, &error):
        fail(&error)


cdef class SmootherKernel:
    cdef jg_smoother_settings settings
    cdef jg_smoother state

    def __cinit__(self, smoothing, size_t labels, bint bridge):
        cdef jg_smoothing given
        check_smoothing(smoothing, labels, True)
        matrices = set_smoothing(&given, smoothing)
        jg_smoother_configure(&self.settings, &given, labels, False, bridge)

    @property
    def states(self):
        """How many scores a row brings."""
        return self.settings.labels

    cdef tuple open(self, jg_rows *rows, size_t pushed):
        """The columns, with that of the counts if the smoothing is by vote."""
        columns = open_rows(rows, pushed + JG_MAX_LAG + 1)
        if self.settings.method != JG_VOTE:
            return columns
        votes = np.empty((rows.capacity, self.settings.labels + 1), np.int32)
        rows.votes = <int32_t *>address_of(votes)
        return (*columns, votes)

    def push(self, const double[::1] start not None, const double[::1] end not None, const float[:, ::1] scores not None):
        """A row whose first score is NaN has none."""
        cdef jg_rows rows
        columns = self.open(&rows, start.shape[0])
        cdef Py_ssize_t i
        for i in range(start.shape[0]):
            jg_smoother_push(
                &self.state, &self.settings, start[i], end[i], &scores[i, 0] if scores[i, 0] == scores[i, 0] else NULL, &rows
            )
        return close_rows(&rows, columns)

    def flush(self):
        cdef jg_rows rows
        columns = self.open(&rows, 0)
        jg_smoother_flush(&self.state, &self.settings, &rows)
        return close_rows(&rows, columns)


def count_transitions(const double[:, ::1] transition not None, const double[:, ::1] emission not None,
                      const int32_t[::1] seen not None):
    """The expected number of each transition behind the labels `seen`, and their log likelihood."""
    cdef size_t labels = transition.shape[0]
    cdef double likelihood
    shapes = {np.shape(transition), np.shape(emission), (labels, labels)}
    if len(shapes) > 1 or labels > JG_MAX_LABELS or not 0 <= np.min(seen) <= np.max(seen) < labels:
        raise ValueError("the matrices and the labels do not suit each other")
    result = np.zeros((labels, labels))
    cdef double[:, ::1] counts = result, forward = np.empty((seen.shape[0], labels))
    with nogil:
        likelihood = jg_count_transitions(
            labels, &transition[0, 0], &emission[0, 0], &seen[0], seen.shape[0], &forward[0, 0], &counts[0, 0]
        )
    return result, likelihood
