# Features and admission of whole frames and windows, with no stream.

def describe_frames(kernels, const float[:, ::1] xyz not None, bint as_features):
    """The paper's features of each whole frame, or else its projection."""
    cdef size_t frames = xyz.shape[0] // JG_MOTION_FRAME
    result = np.empty([frames, 24] if as_features else [frames, 2, JG_MOTION_FRAME], np.float32)
    cdef float *out = <float *>address_of(result)
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef jg_motion_frames *scratch = <jg_motion_frames *>allocate(sizeof(jg_motion_frames))
    cdef ptrdiff_t heavy
    with nogil:
        heavy = jg_motion_frame_features(
            table, &builtin_plan, &xyz[0, 0], frames, scratch, out if as_features else NULL, NULL if as_features else out
        )
    jg_free(scratch)
    if heavy < 0:
        raise InputError("xyz holds NaN, infinity or a huge value; drop such rows")
    if heavy and <size_t>heavy == frames:
        raise WrongUnitError(_WRONG_UNIT)
    return result


cdef int set_framing(jg_framing *native, jg_fft_plan *plan, framing) except -1:
    native.family = FAMILIES[framing.family]
    native.rate, native.length, native.hop = framing.rate_hz, framing.length, framing.hop
    native.shortest = framing.shortest
    native.levels = framing.wavelet_levels
    native.step, native.span = framing.dejitter_g, framing.dejitter_span
    if not jg_framing_fits(native):
        raise ValueError("the framing is out of range")
    return jg_fft_plan_init(plan, jg_transform_length(native))


def describe_windows(kernels, framing, const float[:, ::1] xyz not None):
    """The features of each whole window."""
    cdef jg_framing native
    cdef jg_fft_plan plan
    cdef const jg_kernels *table = kernels_in(kernels)
    set_framing(&native, &plan, framing)
    if not table.all_within(&xyz[0, 0], 3 * xyz.shape[0], 256):
        raise InputError("xyz holds NaN, infinity or a huge value; drop such rows")
    cdef size_t samples = xyz.shape[0]
    cdef size_t count = (samples - native.length) // native.hop + 1 if samples >= native.length else 0
    result = np.empty((count, jg_feature_count(&native)), np.float32)
    cdef float *out = <float *>address_of(result)
    cdef jg_motion_windows *scratch = <jg_motion_windows *>allocate(sizeof(jg_motion_windows))
    cdef ptrdiff_t heavy
    with nogil:
        heavy = jg_motion_window_features(table, &native, &plan, &xyz[0, 0], count, scratch, out)
    jg_free(scratch)
    if heavy and <size_t>heavy == count:
        raise WrongUnitError(_WRONG_UNIT)
    return result


def admit(const float[:, ::1] gravity not None, float max_turn):
    """The verdict on each of a run's frames, from its gravity alone."""
    cdef jg_admission_rules rules = jg_admission_rules(1, max_turn, 0, NULL, NULL, 0)
    cdef jg_frame_facts facts
    cdef float turn
    cdef float[3] last = [0, 0, 0]
    result = np.empty(gravity.shape[0], np.int32)
    cdef int32_t[::1] verdict = result
    memset(&facts, 0, sizeof(facts))
    cdef Py_ssize_t i
    with nogil:
        for i in range(gravity.shape[0]):
            facts.opens_run = i == 0
            memcpy(facts.gravity, &gravity[i, 0], sizeof(facts.gravity))
            verdict[i] = jg_admit(&rules, &facts, last, &turn)
    return result
