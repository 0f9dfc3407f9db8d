"""The accelerometer pipeline, the advice on its rate, and its stages on their own."""

include "common/shared.pxi"
include "common/ndarray.pxi"
include "motion/declarations.pxi"

cdef jg_fft_plan builtin_plan
jg_fft_plan_init(&builtin_plan, JG_MOTION_FRAME)

cdef dict FAMILIES = {"yang": JG_YANG, "vo": JG_VO, "garakani": JG_GARAKANI}

SLOW_SLACK = JG_SLOW_SLACK
FOUND_STILLNESS = JG_FOUND_STILLNESS
FEATURES = names_in(jg_motion_feature_names())
PAPER_FEATURES = FEATURES[:JG_EXTENDED_AT]
EXTENDED_FEATURES = FEATURES[JG_EXTENDED_AT:JG_CONTEXT_AT]
RECENT_FEATURES = FEATURES[JG_RECENT_AT:JG_SENSOR_AT]
WINDOW_FEATURES = {name: names_in(jg_window_feature_names(family)) for name, family in FAMILIES.items()}


class WrongUnitError(InputError):
    """So that whoever knows where the samples came from can say how to mend them."""


_WRONG_UNIT = JG_NOT_IN_G_MESSAGE.decode()


cdef int check(const jg_motion_stream *stream, const float[:, ::1] xyz, const double[::1] t) except -1:
    cdef jg_error error
    cdef bint is_valid
    if xyz.shape[1] != 3 or xyz.shape[0] != t.shape[0]:
        raise ValueError("xyz must hold three values for each time")
    with nogil:
        is_valid = jg_motion_stream_check(stream, &xyz[0, 0], &t[0], t.shape[0], &error)
    return 0 if is_valid else fail(&error)


cdef size_t most_outputs(const jg_motion_stream *stream, const double[::1] t) noexcept:
    return jg_motion_stream_most_outputs(stream, t.shape[0], t[t.shape[0] - 1] - t[0] if t.shape[0] else 0)


cdef tuple calibration_fields(const jg_calibration *c):
    return tuple([c.gain[i] for i in range(3)]), tuple([c.offset[i] for i in range(3)]), c.error, c.poses, c.outliers


include "motion/columns.pxi"
include "motion/frames.pxi"
include "motion/streams.pxi"
include "motion/pipeline.pxi"
include "motion/rates.pxi"
