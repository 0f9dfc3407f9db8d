"""The accelerometer's stages. jigsaw.motion checks shapes and options before they come here."""

include "common/shared.pxi"
include "motion/declarations.pxi"

from jigsaw.errors import InputError

cdef jg_fft_plan builtin_plan
jg_fft_plan_init(&builtin_plan, JG_MOTION_FRAME)
jg_motion_stream_setup()
jg_steps_setup()

SLOW_SLACK = JG_SLOW_SLACK


class WrongUnitError(InputError):
    """So that whoever knows where the samples came from can say how to mend them."""


_WRONG_UNIT = (
    "xyz stays above 4 g throughout, so it is not in g; divide m/s² by 9.80665, "
    "or give a calibration for raw counts"
)


cdef int check(const jg_motion_stream *stream, const float[:, ::1] xyz, const double[::1] t) except -1:
    cdef size_t at = 0
    cdef jg_sample_fault fault
    if xyz.shape[1] != 3 or xyz.shape[0] != t.shape[0]:
        raise ValueError("xyz must hold three values for each time")
    with nogil:
        fault = jg_motion_stream_check(stream, &xyz[0, 0], &t[0], t.shape[0], &at)
    if fault == JG_BAD_VALUE:
        row = f"({xyz[at, 0]:g}, {xyz[at, 1]:g}, {xyz[at, 2]:g})"
        raise InputError(f"xyz[{at}] is {row}, which is not a finite acceleration; drop such rows")
    if fault == JG_BAD_TIME:
        raise InputError(f"t[{at}] is {t[at]:g}, which is not a time in seconds; convert ms, µs or ns, and drop NaN")
    if fault == JG_BACKWARD_TIME:
        before = t[at - 1] if at else stream.resampler.newest
        raise InputError(
            f"time runs backward at t[{at}], from {before!r} to {t[at]!r}; sort the samples, or flush to start a new stream"
        )
    return 0


cdef size_t most_outputs_over(const jg_motion_stream *stream, size_t samples, double seconds) noexcept:
    """A bound on the resampled samples that can follow, which no gap inflates, nor a time that is not a number."""
    cdef double longest_step_s = JG_SLOW_SLACK * stream.max_step_s
    seconds = min(seconds, samples * longest_step_s) if seconds > 0 else 0
    return <size_t>((seconds + 2 * longest_step_s + 6) * (stream.rate or JG_MOTION_RATE))


cdef size_t most_outputs(const jg_motion_stream *stream, const double[::1] t) noexcept:
    return most_outputs_over(stream, t.shape[0], t[t.shape[0] - 1] - t[0] if t.shape[0] else 0)


cdef tuple calibration_fields(const jg_calibration *c):
    return tuple([c.gain[i] for i in range(3)]), tuple([c.offset[i] for i in range(3)]), c.error, c.poses, c.outliers


include "motion/columns.pxi"
include "motion/frames.pxi"
include "motion/streams.pxi"
include "motion/pipeline.pxi"
