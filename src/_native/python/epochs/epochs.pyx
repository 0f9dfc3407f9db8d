"""Binding of the summaries of epochs of raw acceleration."""

import numpy as np


cdef extern from "epochs/summary.h" nogil:
    ctypedef struct jg_epoch_settings:
        double epoch_s, max_gap_s
        float gain[3]
        float offset[3]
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


def summarise(
    const float[:, ::1] xyz not None, const double[::1] t not None, double epoch_s, double max_gap_s, gain, offset
):
    """A row of SUMMARY for each epoch that holds a sample. The times must be finite and in order."""
    cdef size_t n = t.shape[0], done = 0, written = 0, capacity
    cdef jg_epoch_settings settings
    if xyz.shape[1] != 3 or xyz.shape[0] != t.shape[0] or not epoch_s > 0:
        raise ValueError("xyz must hold three values for each time, and epoch_s must be positive")
    if n == 0:
        return np.empty(0, SUMMARY)
    settings.epoch_s = epoch_s
    settings.max_gap_s = max_gap_s
    settings.gain = gain
    settings.offset = offset
    cdef double spanned = (t[n - 1] - t[0]) / epoch_s + 3
    capacity = <size_t>spanned if 0 < spanned < n else n
    rows = np.empty(capacity, SUMMARY)
    cdef unsigned char[::1] raw = rows.view(np.uint8)
    cdef float[::1] scratch = np.empty(n, np.float32)
    cdef jg_epoch *out = <jg_epoch *>&raw[0]
    with nogil:
        while done < n and written < capacity:
            done += jg_summarise_epoch(&settings, &xyz[done, 0], &t[done], n - done, &scratch[0], out + written)
            written += 1
    if done < n:
        raise ValueError("the times are out of order")
    return rows[:written] if written + 3 >= capacity else rows[:written].copy()
