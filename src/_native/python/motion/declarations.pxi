# What the bindings use of the accelerometer's C headers.

cdef extern from "motion/pipeline.h" nogil:
    enum:
        JG_MOTION_FRAME
        JG_MOTION_RATE
        JG_MOTION_FEATURES
        JG_VERDICTS
        JG_LONGEST_STEP_S
    const double JG_SLOW_SLACK
    ctypedef enum jg_sample_fault:
        JG_SAMPLES_OK
        JG_BAD_VALUE
        JG_BAD_TIME
        JG_BACKWARD_TIME
    ctypedef struct jg_stretch:
        const float *axis[3]
        size_t count
        double start
    ctypedef struct jg_resampler:
        int running
        double newest
        uint64_t repeats
    ctypedef struct jg_motion_stream:
        const jg_kernels *kernels
        double max_step_s, rate
        uint64_t samples, gaps
        jg_resampler resampler
    ctypedef struct jg_even_filter:
        pass
    int jg_even_filter_init(jg_even_filter *f, double rate)
    void jg_motion_stream_setup()
    jg_sample_fault jg_motion_stream_check(const jg_motion_stream *s, const float *xyz, const double *t, size_t n, size_t *at)
    void jg_motion_stream_push(jg_motion_stream *s, const float *xyz, const double *t, size_t n,
                               void (*sink)(void *, const jg_stretch *) noexcept nogil, void *context)
    void jg_motion_stream_end_run(jg_motion_stream *s, void (*sink)(void *, const jg_stretch *) noexcept nogil, void *context)

    ctypedef struct jg_poses:
        double stillness
        size_t count
    ctypedef struct jg_calibration:
        double gain[3]
        double offset[3]
        double error
        size_t poses, outliers
    int jg_poses_observe(jg_poses *poses, const jg_stretch *stretch)
    int jg_calibration_fit(const jg_poses *poses, jg_calibration *out)

    ctypedef struct jg_admission_rules:
        int has_gravity
        float max_turn, min_rate
        const double *handled_from
        const double *handled_to
        size_t handled
    ctypedef struct jg_frame_facts:
        double start
        int opens_run
        float input_rate
        float gravity[3]
    int jg_admit(const jg_admission_rules *rules, const jg_frame_facts *frame, float *last, float *turn)

    ctypedef struct jg_motion_frames:
        pass
    ptrdiff_t jg_motion_frame_features(const jg_kernels *kernels, const jg_fft_plan *plan, const float *xyz, size_t frames,
                                       jg_motion_frames *f, float *features, float *projected)

    ctypedef enum jg_family:
        JG_YANG
        JG_VO
        JG_GARAKANI
    ctypedef struct jg_framing:
        jg_family family
        double rate
        size_t length, hop, shortest, span, levels
        float step
    ctypedef struct jg_motion_windows:
        pass
    ctypedef struct jg_window_stage:
        jg_framing framing
    size_t jg_feature_count(const jg_framing *framing)
    size_t jg_transform_length(const jg_framing *framing)
    int jg_framing_fits(const jg_framing *framing)
    ptrdiff_t jg_motion_window_features(const jg_kernels *kernels, const jg_framing *framing, const jg_fft_plan *plan,
                                        const float *xyz, size_t count, jg_motion_windows *w, float *features)

    ctypedef struct jg_motion_tap:
        void *start
        void *end
        void *verdict
        void *best
        void *confidence
        void *projected
        void *features
        void *scores
        size_t count, capacity
    ctypedef struct jg_motion_state:
        jg_motion_stream stream
        jg_calibration calibration
        uint64_t verdicts[6]
    ctypedef struct jg_motion_pipeline:
        const jg_kernels *kernels
        const void *classifier
        unsigned wanted
        int knows_other, on_wrist
        float rest_rate
        size_t rest
        int footing[33]
        double max_step_s, stillness
        jg_calibration given
        jg_admission_rules rules
        jg_smoother_settings smoothing
        jg_fft_plan plan
        jg_even_filter *even
        jg_window_stage *framed
        jg_motion_state state
    void jg_motion_reset(jg_motion_pipeline *p)

cdef extern from "motion/steps.h" nogil:
    enum: JG_HELD_STEPS
    ctypedef struct jg_step_rows:
        void *time
        void *cadence
        size_t count, capacity
    ctypedef struct jg_step_finder:
        const jg_kernels *kernels
        int has_gravity
        jg_step_rows *out
    void jg_steps_setup()
    void jg_steps_observe(void *finder, const jg_stretch *stretch) noexcept

cdef extern from "motion/pipeline.h" nogil:
    enum:
        JG_LEVEL_SAMPLES
        JG_WAITING_STEPS
        JG_ON_FOOT
        JG_RIDING
        JG_IN_PLACE
    ctypedef enum jg_push_status:
        JG_PUSHED
        JG_REFUSED
        JG_NOT_IN_G
    ctypedef struct jg_motion_input:
        const float *xyz
        const double *t
        size_t count
        uint64_t first
        double rate
    ctypedef struct jg_level_rows:
        void *start
        void *level
        size_t count, capacity
    ctypedef struct jg_motion_outputs:
        jg_rows *rows
        jg_motion_tap *tap
        jg_step_rows *steps
        jg_level_rows *levels
    jg_push_status jg_motion_push(jg_motion_pipeline *p, const jg_motion_input *input, int last, const jg_motion_outputs *out)
