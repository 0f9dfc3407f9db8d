"""Binding of the summaries of epochs of raw acceleration."""

from libc.math cimport floor

import numpy as np


cdef extern from "epochs/summary.h" nogil:
    ctypedef enum jg_vectors:
        pass
    ctypedef struct jg_epoch_settings:
        double epoch_s, max_gap_s
        float gain[3]
        float offset[3]
        jg_vectors vectors
    ctypedef struct jg_epoch:
        pass
    size_t jg_summarise_epoch(
        const jg_epoch_settings *settings, const float *xyz, const double *t, size_t n, float *scratch, jg_epoch *out)


SUMMARY = np.dtype(
    [(name, np.float64) for name in ("first", "last")]
    + [(name, np.float32) for name in ("gap_s", "count", "enmo", "mad")]
    + [(name, np.float32, 3) for name in ("mean", "variance", "low", "high")]
)
assert SUMMARY.itemsize == sizeof(jg_epoch)


cdef class SummaryKernel:
    """One stream's summaries. Times must be finite and in order."""

    cdef jg_epoch_settings settings
    cdef bytearray finished, open_xyz, open_t  # the last two hold the epoch that later samples may belong to
    cdef float[::1] scratch

    def __cinit__(self):
        self.finished, self.open_xyz, self.open_t = bytearray(), bytearray(), bytearray()
        self.scratch = np.empty(0, np.float32)

    def __init__(self, double epoch_s, double max_gap_s, gain, offset, int vectors):
        if not epoch_s > 0:
            raise ValueError("epoch_s must be positive")
        self.settings.epoch_s = epoch_s
        self.settings.max_gap_s = max_gap_s
        self.settings.gain = gain
        self.settings.offset = offset
        self.settings.vectors = <jg_vectors>vectors

    def push(self, const float[:, ::1] xyz not None, const double[::1] t not None):
        cdef size_t n = t.shape[0], first = 0, stop = n
        cdef double edge
        if xyz.shape[1] != 3 or xyz.shape[0] != t.shape[0]:
            raise ValueError("xyz must hold three values for each time")
        if self.open_t:
            edge = self.start_of((<double *><char *>self.open_t)[0]) + self.settings.epoch_s
            while first < n and t[first] < edge:
                first += 1
            self.hold(&xyz[0, 0], &t[0], first)
        if first == n:
            return
        self.close_epoch()
        edge = self.start_of(t[n - 1])
        while stop > first and t[stop - 1] >= edge:
            stop -= 1
        self.summarise(&xyz[first, 0], &t[first], stop - first)
        self.hold(&xyz[stop, 0], &t[stop], n - stop)

    def summaries(self):
        """A row of SUMMARY for each epoch so far that holds a sample. The open epoch is taken to be over."""
        self.close_epoch()
        return np.frombuffer(bytearray(self.finished), SUMMARY)

    cdef double start_of(self, double seconds) noexcept:
        return floor(seconds / self.settings.epoch_s) * self.settings.epoch_s

    cdef hold(self, const float *xyz, const double *t, size_t n):
        self.open_xyz += (<const char *>xyz)[: 3 * n * sizeof(float)]
        self.open_t += (<const char *>t)[: n * sizeof(double)]

    cdef close_epoch(self):
        cdef size_t n = len(self.open_t) // sizeof(double)
        self.summarise(<float *><char *>self.open_xyz, <double *><char *>self.open_t, n)
        self.open_xyz.clear()
        self.open_t.clear()

    cdef summarise(self, const float *xyz, const double *t, size_t n):
        cdef jg_epoch rows[256]
        cdef size_t done = 0, count
        if n > <size_t>self.scratch.shape[0]:
            self.scratch = np.empty(n, np.float32)
        while done < n:
            count = 0
            with nogil:
                while done < n and count < sizeof(rows) // sizeof(jg_epoch):
                    done += jg_summarise_epoch(
                        &self.settings, xyz + 3 * done, t + done, n - done, &self.scratch[0], rows + count
                    )
                    count += 1
            self.finished += (<const char *>rows)[: count * sizeof(jg_epoch)]
