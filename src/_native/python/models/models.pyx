"""Classifiers and the smoother. jigsaw.models checks every size and index before it comes here."""

include "common/shared.pxi"

from cpython.pycapsule cimport PyCapsule_New


cdef extern from "common/smoother.h" nogil:
    ctypedef struct jg_smoother:
        pass
    void jg_smoother_push(jg_smoother *s, const jg_smoother_settings *settings, double start, double end,
                          const float *score, jg_rows *out)
    void jg_smoother_flush(jg_smoother *s, const jg_smoother_settings *settings, jg_rows *out)

cdef extern from "models/transitions.h" nogil:
    double jg_count_transitions(size_t labels, const double *transition, const double *emission, const int32_t *seen,
                                size_t n, double *forward, double *counts)

cdef extern from "common/classifier.h" nogil:
    enum:
        JG_MAX_INPUTS
        JG_MAX_OUTPUTS
        JG_MAX_WIDTH
        JG_MAX_LAYERS
        JG_MAX_NEIGHBOURS
        JG_WHITENED_ROWS
    ctypedef enum jg_classifier_kind:
        JG_TREE
        JG_MIXTURES
        JG_NETWORK
        JG_NEIGHBOURS
    ctypedef struct jg_tree:
        const void *input
        const void *left
        const void *right
        const void *threshold
        const void *share
    ctypedef struct jg_gaussians:
        size_t width
        int full
        const void *packed
    ctypedef struct jg_mixtures:
        const void *first
        const void *cutoff
    ctypedef struct jg_network:
        size_t layers
        size_t width[6]
        const void *weight[6]
        const void *bias[6]
    ctypedef struct jg_neighbours:
        size_t examples, k
        const void *output
    ctypedef struct jg_classifier:
        const jg_kernels *kernels
        jg_classifier_kind kind
        size_t inputs, outputs, labels
        const void *column
        const void *logged
        const void *offset
        const void *scale
        const void *label
        jg_tree tree
        jg_gaussians gaussians
        jg_mixtures mixtures
        jg_network network
        jg_neighbours neighbours
    void jg_classifier_run(const jg_classifier *c, const float *features, size_t rows, size_t stride, int log_likelihood,
                           float *out)

LANES = JG_LANES
MAX_INPUTS = JG_MAX_INPUTS
MAX_OUTPUTS = JG_MAX_OUTPUTS
MAX_WIDTH = JG_MAX_WIDTH
MAX_LAYERS = JG_MAX_LAYERS
MAX_NEIGHBOURS = JG_MAX_NEIGHBOURS
MAX_LABELS = JG_MAX_LABELS
MAX_LAG = JG_MAX_LAG
WHITENED_ROWS = JG_WHITENED_ROWS


cdef class ClassifierKernel:
    cdef jg_classifier native
    cdef list kept
    cdef Py_ssize_t features

    def __cinit__(self, kernels, column, logged, offset, scale, label, size_t labels):
        self.kept = []
        self.features = column.max() + 1
        self.native.kernels = kernels_in(kernels)
        self.native.inputs, self.native.outputs, self.native.labels = len(column), len(label), labels
        self.native.column = self.keep(column, np.int32)
        self.native.logged = self.keep(logged, np.uint8)
        self.native.offset = self.keep(offset, np.float32)
        self.native.scale = self.keep(scale, np.float32)
        self.native.label = self.keep(label, np.int32)

    cdef const void *keep(self, values, dtype) except NULL:
        """A private copy that starts on a cache line."""
        flat = np.ascontiguousarray(values, dtype).reshape(-1).view(np.uint8)
        room = np.empty(len(flat) + 64, np.uint8)
        skipped = (64 - <uintptr_t>address_of(room) % 64) % 64
        room[skipped : skipped + len(flat)] = flat
        self.kept.append(room)
        return address_of(room[skipped:])

    def set_tree(self, input, left, right, threshold, share):
        self.native.kind = JG_TREE
        self.native.tree.input = self.keep(input, np.int32)
        self.native.tree.left = self.keep(left, np.int32)
        self.native.tree.right = self.keep(right, np.int32)
        self.native.tree.threshold = self.keep(threshold, np.float32)
        self.native.tree.share = self.keep(share, np.float32)

    def set_gaussians(self, packed, bint full):
        self.native.gaussians.width = len(packed) * JG_LANES
        self.native.gaussians.full = full
        self.native.gaussians.packed = self.keep(packed, np.float32)

    def set_mixtures(self, first, cutoff):
        self.native.kind = JG_MIXTURES
        self.native.mixtures.first = self.keep(first, np.int32)
        self.native.mixtures.cutoff = self.keep(cutoff, np.float32)

    def set_network(self, weights, biases):
        self.native.kind = JG_NETWORK
        self.native.network.layers = len(weights)
        for layer in range(len(weights)):
            self.native.network.width[layer] = len(biases[layer])
            self.native.network.weight[layer] = self.keep(weights[layer], np.float32)
            self.native.network.bias[layer] = self.keep(biases[layer], np.float32)

    def set_neighbours(self, output, size_t k):
        self.native.kind = JG_NEIGHBOURS
        self.native.neighbours.examples, self.native.neighbours.k = len(output), k
        self.native.neighbours.output = self.keep(output, np.int32)

    def capsule(self):
        """Valid for as long as this object lives."""
        return PyCapsule_New(&self.native, "jg_classifier", NULL)

    def run(self, const float[:, ::1] rows not None, bint log_likelihood=False):
        """Each row's label scores with "none of mine" last, or else each mixture's log likelihood."""
        if rows.shape[1] < self.features or (log_likelihood and self.native.kind != JG_MIXTURES):
            raise ValueError("the rows or the request do not suit this classifier")
        cdef size_t width = self.native.outputs - 1 if log_likelihood else self.native.labels + 1
        result = np.empty((rows.shape[0], width), np.float32)
        cdef float[:, ::1] out = result
        with nogil:
            jg_classifier_run(&self.native, &rows[0, 0], rows.shape[0], rows.shape[1], log_likelihood, &out[0, 0])
        return result


cdef class SmootherKernel:
    cdef jg_smoother_settings settings
    cdef jg_smoother state

    def __cinit__(self, smoothing, size_t labels, bint bridge):
        set_smoothing(&self.settings, smoothing, labels, bridge)

    def push(self, const double[::1] start not None, const double[::1] end not None, const float[:, ::1] scores not None):
        """A row whose first score is NaN has none."""
        cdef jg_rows rows
        columns = with_votes(&rows, open_rows(&rows, start.shape[0] + JG_MAX_LAG + 1), &self.settings)
        cdef Py_ssize_t i
        for i in range(start.shape[0]):
            jg_smoother_push(
                &self.state, &self.settings, start[i], end[i], &scores[i, 0] if scores[i, 0] == scores[i, 0] else NULL, &rows
            )
        return close_rows(&rows, columns)

    def flush(self):
        cdef jg_rows rows
        columns = with_votes(&rows, open_rows(&rows, JG_MAX_LAG + 1), &self.settings)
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
