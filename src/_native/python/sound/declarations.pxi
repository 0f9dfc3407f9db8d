# What the stages on their own use of the library's private headers.
cdef extern from "sound/decimator.h" nogil:
    enum: JG_MAX_CHANNELS
    size_t jg_pcm_bytes(const jg_pcm *pcm)
    c_bool jg_pcm_check(const jg_kernels *kernels, const jg_pcm *pcm, jg_error *error)
    void jg_mix_down(const jg_kernels *kernels, const jg_pcm *pcm, float *out)
    ctypedef struct jg_decimator:
        pass
    c_bool jg_check_sound_rate(double rate, jg_error *error)
    jg_decimator *jg_decimator_make(jg_arena *arena, const jg_kernels *kernels, double rate, c_bool quick)
    ctypedef struct jg_archive:
        pass
    ctypedef void (*Fields "jg_fields *")(jg_archive *archive, void *object) noexcept
    size_t jg_archive_save(const char *kind, Fields fields, const void *object, void *out, size_t capacity)
    c_bool jg_archive_restore(const char *kind, Fields fields, void *object, jg_bytes saved, jg_error *error)
    void jg_decimator_fields(jg_archive *archive, jg_decimator *d)
    void jg_decimator_reset(jg_decimator *d)
    size_t jg_frames_due(const jg_decimator *d, size_t length)
    const float *jg_next_frame(jg_decimator *d, jg_pcm *pcm, float *out)
    size_t jg_drain_frame(jg_decimator *d, float *out)

cdef extern from "sound/pipeline.h" nogil:
    enum:
        JG_SOUND_FRAME
        JG_FRAME_FEATURES
        JG_MFCC_AT
        JG_TEXTURE_AT
        JG_WANT_CHANGE
        JG_LOUD
    const double JG_SOUND_FRAME_S
    ctypedef struct jg_sound_frames:
        pass
    ctypedef struct jg_sound_analyser:
        pass
    void jg_analyser_init(jg_sound_analyser *analyser, const jg_kernels *kernels)
    unsigned jg_sound_groups_for(size_t column)
    int jg_sound_frame_features(jg_sound_analyser *analyser, const float *samples, size_t frames, jg_sound_frames *f, float *out)
    float jg_cosine_distance(const float *a, const float *b, size_t n)

    ctypedef struct jg_gate_settings:
        float threshold
    ctypedef struct jg_gate:
        float sleep_s
    int jg_gate_step(jg_gate *gate, const jg_gate_settings *settings, float rms)
    c_bool jg_gate_configure(jg_gate_settings *gating, const jg_sound_settings *settings, jg_error *error)

    size_t jg_sound_undo_size(const jg_sound *p)
    jg_status jg_sound_push_or_undo(jg_sound *p, jg_pcm samples, const jg_sound_results *out, void *undo, jg_error *error)

cdef extern from "model/feature_names.h" nogil:
    jg_feature_names jg_sound_feature_names()
