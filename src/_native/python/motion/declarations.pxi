# What the stages on their own use of the library's private headers.

cdef extern from "motion/pipeline.h" nogil:
    enum:
        JG_MOTION_FRAME
        JG_MOTION_RATE
        JG_EXTENDED_AT
        JG_CONTEXT_AT
        JG_RECENT_AT
        JG_SENSOR_AT
    const double JG_SLOW_SLACK
    const double JG_FOUND_STILLNESS
    const char *JG_NOT_IN_G_MESSAGE
    ctypedef struct jg_stretch:
        const float *axis[3]
        size_t count
        double start
    ctypedef struct jg_motion_stream:
        const jg_kernels *kernels
        double max_step_s
    c_bool jg_motion_stream_check(const jg_motion_stream *s, const float *xyz, const double *t, size_t n, jg_error *error)
    size_t jg_motion_stream_most_outputs(const jg_motion_stream *s, size_t n, double seconds)
    void jg_motion_stream_push(jg_motion_stream *s, const float *xyz, const double *t, size_t n,
                               void (*sink)(void *, const jg_stretch *) noexcept nogil, void *context)
    void jg_motion_stream_end_run(jg_motion_stream *s, void (*sink)(void *, const jg_stretch *) noexcept nogil, void *context)

    ctypedef struct jg_poses:
        double stillness
        size_t count
    int jg_poses_observe(jg_poses *poses, const jg_stretch *stretch)
    ctypedef struct jg_fit_pose:
        double reading[3]
        double trust
    int jg_calibration_fit_poses(jg_fit_pose *poses, size_t count, jg_calibration *out)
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
    size_t jg_feature_count(const jg_framing *framing)
    size_t jg_transform_length(const jg_framing *framing)
    int jg_framing_fits(const jg_framing *framing)
    ptrdiff_t jg_motion_window_features(const jg_kernels *kernels, const jg_framing *framing, const jg_fft_plan *plan,
                                        const float *xyz, size_t count, jg_motion_windows *w, float *features)

    ctypedef struct jg_step_finder:
        const jg_kernels *kernels
        int has_gravity
        jg_step_rows *out
    size_t jg_most_footfalls(size_t samples)
    void jg_steps_observe(void *finder, const jg_stretch *stretch) noexcept

cdef extern from "model/feature_names.h" nogil:
    jg_feature_names jg_motion_feature_names()
    jg_feature_names jg_window_feature_names(jg_family family)
