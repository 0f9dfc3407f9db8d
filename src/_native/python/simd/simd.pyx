"""The kernel tables, which the other bindings receive as capsules."""

include "common/shared.pxi"

from cpython.pycapsule cimport PyCapsule_New


cdef extern from "simd/dispatch.h" nogil:
    enum: JG_MAX_PATHS
    size_t jg_usable_paths(const jg_kernels **out)


def usable_paths():
    cdef const jg_kernels *found[JG_MAX_PATHS]
    cdef size_t count = jg_usable_paths(found)
    return {found[i].name.decode(): PyCapsule_New(<void *>found[i], "jg_kernels", NULL) for i in range(count)}


def power_spectrum(kernels, float[:, ::1] lanes not None):
    """The FFT alone, on a (length, 8) array that it overwrites."""
    cdef jg_fft_plan plan
    if lanes.shape[1] != JG_LANES or jg_fft_plan_init(&plan, lanes.shape[0]) < 0:
        raise ValueError("lanes must be 8 wide, and as long as a power of two from 8 to 1024")
    power = np.empty((lanes.shape[0] // 2 + 1, JG_LANES), np.float32)
    kernels_in(kernels).power_spectrum(&plan, <jg_lanes *>&lanes[0, 0], <jg_lanes *>address_of(power))
    return power
