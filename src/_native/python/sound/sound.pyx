"""The microphone's stages. jigsaw.sound checks shapes and options before they come here."""

include "common/shared.pxi"
include "sound/declarations.pxi"

cdef jg_fft_plan builtin_plan
cdef jg_texture_plans texture_plans
cdef jg_mel_bank mel_bank
jg_fft_plan_init(&builtin_plan, JG_SOUND_FRAME)
jg_texture_plans_init(&texture_plans)
jg_mel_bank_init(&mel_bank)


cdef struct FrameScratch:
    jg_sound_analyser analyser
    jg_sound_frames frames


cdef void set_analyser(jg_sound_analyser *analyser, const jg_kernels *kernels) noexcept:
    analyser.kernels, analyser.plan, analyser.bank = kernels, builtin_plan, mel_bank
    analyser.texture = &texture_plans


def frame_features(kernels, const float[::1] samples not None):
    """None if a sample is not finite, or is huge."""
    cdef size_t frames = samples.shape[0] // JG_SOUND_FRAME
    result = np.empty((frames, JG_FRAME_FEATURES), np.float32)
    cdef float *out = <float *>address_of(result)
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef FrameScratch *scratch = <FrameScratch *>allocate(sizeof(FrameScratch))
    set_analyser(&scratch.analyser, table)
    cdef int status
    with nogil:
        status = jg_sound_frame_features(&scratch.analyser, &samples[0], frames, &scratch.frames, out)
    jg_free(scratch)
    return None if status < 0 else result


def admit(kernels, const float[::1] samples not None, float threshold, unsigned hold):
    cdef const jg_kernels *table = kernels_in(kernels)
    cdef jg_gate_settings settings = jg_gate_settings(threshold, hold, 0)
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
