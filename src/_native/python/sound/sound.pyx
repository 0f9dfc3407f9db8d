"""The microphone pipeline, and its stages on their own."""

include "common/shared.pxi"
include "sound/declarations.pxi"

THRESHOLD_DBFS = jg_sound_defaults().threshold_dbfs
HOLD_S = jg_sound_defaults().hold_s
FEATURES = names_in(jg_sound_feature_names())
SHAPE = FEATURES[:JG_MFCC_AT]
MFCC = FEATURES[JG_MFCC_AT:JG_TEXTURE_AT]
CHANGE = tuple([name for column, name in enumerate(FEATURES) if jg_sound_groups_for(column) & JG_WANT_CHANGE])


cdef struct FrameScratch:
    jg_sound_analyser analyser
    jg_sound_frames frames


def frame_features(kernels, const float[::1] samples not None):
    """None if a sample is not finite, or is huge."""
    cdef size_t frames = samples.shape[0] // JG_SOUND_FRAME
    result = np.empty((frames, JG_FRAME_FEATURES), np.float32)
    cdef float *out = <float *>address_of(result)
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef FrameScratch *scratch = <FrameScratch *>allocate(sizeof(FrameScratch))
    jg_analyser_init(&scratch.analyser, table)
    cdef int status
    with nogil:
        status = jg_sound_frame_features(&scratch.analyser, &samples[0], frames, &scratch.frames, out)
    jg_free(scratch)
    return None if status < 0 else result


def admit(kernels, const float[::1] samples not None, double threshold_dbfs, double hold_s):
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef jg_sound_settings given = jg_sound_defaults()
    cdef jg_gate_settings settings
    cdef jg_error error
    given.threshold_dbfs = threshold_dbfs
    given.hold_s = hold_s
    if not jg_gate_configure(&settings, &given, &error):
        fail(&error)
    cdef jg_gate gate
    memset(&gate, 0, sizeof(gate))
    result = np.empty(samples.shape[0] // JG_SOUND_FRAME, np.uint8)
    cdef uint8_t[::1] admitted = result
    cdef Py_ssize_t i
    cdef uint64_t mode
    with nogil:
        mode = jg_flush_denormals()
        for i in range(admitted.shape[0]):
            admitted[i] = jg_gate_step(&gate, &settings, table.sound.frame_rms(&samples[i * JG_SOUND_FRAME])) != 0
        jg_float_mode_restore(mode)
    return result.view(np.bool_)


def cosine_distances(const float[:, ::1] rows not None):
    """Each row's distance from the one before it."""
    result = np.empty(max(rows.shape[0] - 1, 0), np.float32)
    cdef float[::1] distance = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(distance.shape[0]):
            distance[i] = jg_cosine_distance(&rows[i, 0], &rows[i + 1, 0], rows.shape[1])
    return result


include "sound/decimator.pxi"
include "sound/pipeline.pxi"
include "sound/duty_cycle.pxi"
