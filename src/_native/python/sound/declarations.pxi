# The C that the bindings of the microphone call.
cdef extern from "sound/decimator.h" nogil:
    enum:
        JG_POSITION_BITS
        JG_HALVING_BLOCK
        JG_WIDEST_HALVING
    ctypedef struct jg_pcm:
        const void *values
        size_t length, channels
        bint is_int16
    size_t jg_pcm_bytes(const jg_pcm *pcm)
    bint jg_pcm_acceptable(const jg_kernels *kernels, const jg_pcm *pcm)
    void jg_mix_down(const jg_kernels *kernels, const jg_pcm *pcm, float *out)
    ctypedef struct jg_polyphase:
        uint64_t step
        size_t width
        unsigned phase_bits
        const float *taps
    ctypedef struct jg_halving:
        size_t width
        const float *taps
    ctypedef struct jg_decimator:
        const jg_kernels *kernels
        jg_polyphase first_stage
        jg_halving second_stage
        uint64_t taken
    size_t jg_decimator_size(const jg_polyphase *first_stage)
    void jg_decimator_reset(jg_decimator *d)
    size_t jg_frames_due(const jg_decimator *d, size_t length)
    const float *jg_next_frame(jg_decimator *d, jg_pcm *pcm, float *out)
    size_t jg_drain_frame(jg_decimator *d, float *out)

cdef extern from "sound/pipeline.h" nogil:
    enum:
        JG_SOUND_FRAME
        JG_WINDOW_FRAMES
        JG_FRAME_FEATURES
        JG_SOUND_FEATURES
        JG_MAX_STAGES
    ctypedef struct jg_mel_bank:
        pass
    ctypedef struct jg_sound_frames:
        pass
    ctypedef struct jg_texture_plans:
        pass
    void jg_texture_plans_init(jg_texture_plans *plans)
    ctypedef struct jg_sound_analyser:
        const jg_texture_plans *texture
        const jg_kernels *kernels
        jg_fft_plan plan
        jg_mel_bank bank
    void jg_mel_bank_init(jg_mel_bank *bank)
    int jg_sound_frame_features(jg_sound_analyser *analyser, const float *samples, size_t frames, jg_sound_frames *f, float *out)
    float jg_cosine_distance(const float *a, const float *b, size_t n)

    ctypedef struct jg_gate_settings:
        float threshold
        unsigned hold
        float longest_sleep_s
    ctypedef struct jg_gate:
        float sleep_s
    int jg_gate_step(jg_gate *gate, const jg_gate_settings *settings, float rms)
    void jg_gate_wake(jg_gate *gate, const jg_gate_settings *settings)

    ctypedef struct jg_sound_tap:
        void *start
        void *end
        void *level
        void *features
        void *scores
        size_t count, capacity
    ctypedef struct jg_frame_levels:
        float *rms
        size_t count, capacity
    ctypedef struct jg_sound_output:
        jg_rows *rows
        jg_sound_tap *tap
        jg_frame_levels *levels
    ctypedef struct jg_sound_counts:
        uint64_t frames, quiet_frames, windows, silent_windows, early_windows, similar_windows
    ctypedef struct jg_sound_pipeline:
        size_t stages, fallback
        const void *stage[16]
        unsigned wanted[16]
        float similar_within
        jg_gate_settings gating
        jg_smoother_settings smoothing
        jg_sound_analyser analyser
        jg_decimator *decimator
        size_t frames
        jg_gate gate
        jg_sound_counts counts
    void jg_sound_reset(jg_sound_pipeline *p)
    int jg_sound_push(jg_sound_pipeline *p, jg_pcm samples, const jg_sound_output *out)
    void jg_sound_pause(jg_sound_pipeline *p, double resume_s, const jg_sound_output *out)
