# The library's public header, and what the bindings of its objects share.
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, uint64_t

from jigsaw.errors import InputError, ModelError


cdef extern from "jigsaw.h" nogil:
    ctypedef bint c_bool "bool"
    ctypedef enum jg_status:
        JG_OK
        JG_BAD_ARGUMENT
        JG_BAD_MODEL
        JG_NOT_IN_G
        JG_NO_ROOM
    ctypedef struct jg_error:
        jg_status status
        char message[200]
    ctypedef struct jg_bytes:
        const void *data
        size_t length

    ctypedef struct jg_model
    ctypedef struct jg_model_info:
        size_t labels, stages, features, fft_length
        c_bool has_own_windows
        double min_rate_hz, rest_rate_hz
    jg_model *jg_model_create(jg_bytes file, const char *simd, jg_error *error)
    void jg_model_destroy(jg_model *model)
    jg_model_info jg_model_describe(const jg_model *model)

    ctypedef struct jg_rows:
        double *start
        double *end
        int32_t *code
        float *confidence
        size_t count, capacity
        int32_t *votes
        int32_t *verdict
    ctypedef enum jg_smoothing_method:
        JG_AVERAGE
        JG_VITERBI
        JG_VOTE
    ctypedef struct jg_smoothing:
        jg_smoothing_method method
        size_t lag, states, calibrated
        double memory_s, slope, shift
        const double *transition
        const double *emission
        const double *initial
        const double *label_confidence
    ctypedef struct jg_fft_backend:
        void (*execute)(void *) noexcept nogil
        void *context
        float *source "in"
        const float *out

    ctypedef struct jg_motion
    ctypedef struct jg_motion_settings:
        double rate_hz, max_gap_s, max_turn_g
        double gain[3]
        double offset[3]
        c_bool auto_calibrate, on_wrist
        const jg_smoothing *smoothing
        jg_fft_backend fft
    enum: JG_VERDICTS
    ctypedef struct jg_step_rows:
        void *time
        void *cadence
        size_t count, capacity
    ctypedef struct jg_level_rows:
        void *start
        void *level
        size_t count, capacity
    ctypedef struct jg_frame_rows:
        void *start
        void *end
        void *verdict
        void *code
        void *confidence
        void *scores
        void *features
        void *projected
        size_t count, capacity
    ctypedef struct jg_motion_results:
        jg_rows *rows
        jg_step_rows *steps
        jg_level_rows *levels
        jg_frame_rows *frames
    ctypedef struct jg_motion_capacities:
        size_t rows, steps, levels, frames
    ctypedef struct jg_calibration:
        double gain[3]
        double offset[3]
        double error
        size_t poses, outliers
    ctypedef struct jg_motion_progress:
        c_bool streaming
        double newest
        uint64_t samples, repeated_samples, gaps
        uint64_t frames[6]
        jg_calibration calibration
    jg_motion_settings jg_motion_defaults()
    jg_motion *jg_motion_create(const jg_model *model, const jg_motion_settings *settings, jg_error *error)
    void jg_motion_destroy(jg_motion *motion)
    jg_motion_capacities jg_motion_room(const jg_motion *motion, const double *t, size_t count)
    jg_status jg_motion_push(jg_motion *motion, const float *xyz, const double *t, size_t count,
                             const jg_motion_results *results, jg_error *error)
    jg_status jg_motion_finish(jg_motion *motion, const float *xyz, const double *t, size_t count,
                               const jg_motion_results *results, jg_error *error)
    void jg_motion_reset(jg_motion *motion)
    jg_status jg_motion_set_handled(jg_motion *motion, const double *start, const double *end, size_t count, jg_error *error)
    jg_status jg_motion_use_stage(jg_motion *motion, size_t stage, jg_error *error)
    jg_motion_progress jg_motion_report(const jg_motion *motion)
    size_t jg_motion_save(const jg_motion *motion, void *out, size_t capacity)
    jg_status jg_motion_restore(jg_motion *motion, jg_bytes saved, jg_error *error)

    ctypedef struct jg_rates
    ctypedef struct jg_sampling:
        double rate_hz
        size_t stage
    ctypedef struct jg_rate_step:
        int32_t code
        jg_sampling sampling
    ctypedef struct jg_rates_settings:
        jg_sampling unsure
        const jg_rate_step *steps
        size_t step_count, rows, confirm
        double min_confidence
    jg_rates_settings jg_rates_defaults()
    jg_rates *jg_rates_create(const jg_rates_settings *settings, jg_error *error)
    void jg_rates_destroy(jg_rates *rates)
    jg_sampling jg_rates_push(jg_rates *rates, const jg_rows *rows)
    void jg_rates_reset(jg_rates *rates)
    size_t jg_rates_save(const jg_rates *rates, void *out, size_t capacity)
    jg_status jg_rates_restore(jg_rates *rates, jg_bytes saved, jg_error *error)

    ctypedef struct jg_sound
    ctypedef struct jg_sound_settings:
        double rate_hz, threshold_dbfs, hold_s, min_duty, similarity
        const jg_smoothing *smoothing
        jg_fft_backend fft
    ctypedef struct jg_pcm:
        const void *values
        size_t length, channels
        c_bool is_int16
    ctypedef struct jg_window_rows:
        void *start
        void *end
        void *level
        void *features
        void *scores
        size_t count, capacity
    ctypedef struct jg_frame_levels:
        float *rms
        size_t count, capacity
    ctypedef struct jg_sound_results:
        jg_rows *rows
        jg_window_rows *windows
        jg_frame_levels *levels
    ctypedef struct jg_sound_capacities:
        size_t rows, windows, levels
    ctypedef struct jg_sound_counts:
        uint64_t frames, quiet_frames, windows, silent_windows, early_windows, similar_windows
    ctypedef struct jg_sound_progress:
        c_bool streaming
        jg_sound_counts counts
    jg_sound_settings jg_sound_defaults()
    jg_sound *jg_sound_create(const jg_model *model, const jg_sound_settings *settings, jg_error *error)
    void jg_sound_destroy(jg_sound *sound)
    jg_sound_capacities jg_sound_room(const jg_sound *sound, size_t length)
    jg_status jg_sound_push(jg_sound *sound, jg_pcm samples, const jg_sound_results *results, jg_error *error)
    jg_status jg_sound_skip(jg_sound *sound, double seconds, const jg_sound_results *results, jg_error *error)
    jg_status jg_sound_finish(jg_sound *sound, const jg_sound_results *results, jg_error *error)
    void jg_sound_reset(jg_sound *sound)
    double jg_sound_sleep_s(const jg_sound *sound)
    void jg_sound_wake(jg_sound *sound)
    jg_sound_progress jg_sound_report(const jg_sound *sound)
    size_t jg_sound_save(const jg_sound *sound, void *out, size_t capacity)
    jg_status jg_sound_restore(jg_sound *sound, jg_bytes saved, jg_error *error)

    ctypedef struct jg_gps
    ctypedef enum jg_mobility:
        JG_UNKNOWN
    ctypedef struct jg_gps_settings:
        double budget_j, duration_s, watts, lock_s, lag_s, safety_s, penalty, discount
        c_bool weekend, paper
        double habits[4][4]
        double speeds_mps[3]
    jg_mobility jg_mobility_of(const char *label)
    jg_gps_settings jg_gps_defaults()
    jg_gps *jg_gps_create(const jg_gps_settings *settings, jg_error *error)
    jg_gps *jg_gps_init(void *memory, size_t size, const jg_gps_settings *settings, jg_error *error)
    void jg_gps_destroy(jg_gps *gps)
    jg_status jg_gps_advise(jg_gps *gps, double elapsed_s, jg_mobility mobility, double spent_j, c_bool *fix, jg_error *error)
    void jg_gps_fix_failed(jg_gps *gps)
    void jg_gps_reset(jg_gps *gps)
    size_t jg_gps_save(const jg_gps *gps, void *out, size_t capacity)
    jg_status jg_gps_restore(jg_gps *gps, jg_bytes saved, jg_error *error)


cdef inline str message_of(const jg_error *error):
    return (<bytes>error.message).decode(errors="replace")


cdef inline int fail(const jg_error *error) except -1:
    """The bindings reserve what the library asks for, so a lack of room is a lack of memory."""
    kind = ModelError if error.status == JG_BAD_MODEL else MemoryError if error.status == JG_NO_ROOM else InputError
    raise kind(message_of(error))


cdef inline jg_bytes bytes_in(bytes data) except *:
    return jg_bytes(<const char *>data, len(data))


cdef inline bytes blank_bytes(size_t length):
    """For the library to fill, before anything else sees them."""
    return PyBytes_FromStringAndSize(NULL, length)
