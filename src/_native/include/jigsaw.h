/* jigsaw.h: activities, steps and sounds from a phone's sensors, and advice on when those sensors may sleep.
 *
 * Every kind of object X is made in the same way:
 *
 *   jg_X_defaults   its settings, for you to change
 *   jg_X_create     makes it on the heap; jg_X_destroy frees it, and accepts NULL
 *   jg_X_size       or: the bytes that it needs,
 *   jg_X_init       and makes it in your memory, at any alignment. Do not move or copy that memory. Nothing is to free.
 *
 * Both constructors return NULL if they fail. Nothing else allocates, and the library has no global state. Threads may
 * share a model; any other object is used by one thread at a time. A model must outlive its pipelines.
 *
 * jg_X_save writes an object's whole stream to `out` if it fits, and returns its length in any case. The bytes are the
 * same on every machine, and later releases read them. jg_X_restore goes on from them, in an object that was made with
 * the same model and settings. If it fails, the object is at the start of a new stream.
 *
 * Times are in seconds. How a stream is divided into pushes never changes its results. */
#ifndef JIGSAW_H
#define JIGSAW_H
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(JG_BUILDING_SHARED) && defined(_WIN32)
#define JG_API __declspec(dllexport)
#elif defined(JG_BUILDING_SHARED)
#define JG_API __attribute__((visibility("default")))
#else
#define JG_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

typedef enum {
    JG_OK = 0,
    JG_BAD_ARGUMENT = -1, /* such as a setting that is out of range */
    JG_BAD_MODEL = -2,    /* damaged, too new, or for another sensor */
    JG_BAD_SAMPLES = -3,  /* a value is not finite or is huge, or time runs backward */
    JG_NOT_IN_G = -4,     /* acceleration stays above 4 g */
    JG_BAD_STATE = -5,    /* damaged, too new, or saved with another model or other settings */
    JG_NO_ROOM = -6,      /* in the memory, or in the arrays for results */
    JG_UNSUPPORTED = -7   /* left out of this build, or not run by this processor */
} jg_status;

/* A call that fails fills this in, unless you pass NULL. */
typedef struct {
    jg_status status;
    char message[200];
} jg_error;

/* ---- Models ---- */

typedef struct jg_model jg_model;

typedef struct {
    const void *data;
    size_t length;
} jg_bytes;

/* The file of a model that was compiled in, such as "motion-default". Its length is 0 if there is none. */
JG_API jg_bytes jg_shipped_model(const char *name);

/* `file` is a model file of format 2. It is checked whole, and then used in place: it must start at a multiple of 8
 * bytes and outlive the model, and may be read-only. `simd` is "portable", "avx2", "avx512", "neon", or
 * NULL for the fastest. */
JG_API jg_model *jg_model_create(jg_bytes file, const char *simd, jg_error *error);
JG_API void jg_model_destroy(jg_model *model);
JG_API size_t jg_model_size(jg_bytes file);
JG_API jg_model *jg_model_init(void *memory, size_t size, jg_bytes file, const char *simd, jg_error *error);

typedef enum { JG_MOTION, JG_LINEAR_MOTION /* without gravity */, JG_SOUND } jg_sensor;

typedef struct {
    jg_sensor sensor;
    size_t labels, stages;
    size_t features;      /* of a frame */
    bool has_own_windows; /* a companion paper's, in place of frames of 4 s; it then gives no steps or levels */
    size_t fft_length;    /* samples */
    double min_rate_hz;   /* slower motion gets no activity, */
    double rest_rate_hz;  /* but down to this rate, unless it is 0, rest is still told from movement */
} jg_model_info;

JG_API jg_model_info jg_model_describe(const jg_model *model);

/* In UTF-8. The code `labels` is "extraneous" for motion, and "silence" for sound. Any other gives NULL. */
JG_API const char *jg_model_label(const jg_model *model, int32_t code);

/* ---- What both pipelines share ---- */

/* Results come as columns in your arrays. A call sets `count`, and refuses a `capacity` under what jg_X_room asks. */
typedef struct {
    double *start, *end;
    int32_t *code;     /* for jg_model_label */
    float *confidence; /* 0 to 1 */
    size_t count, capacity;
    int32_t *votes;   /* NULL, or [labels + 1] a row, for JG_VOTE to fill */
    int32_t *verdict; /* NULL, or for motion the jg_verdict that explains an extraneous row */
} jg_rows;

typedef enum {
    JG_AVERAGE, /* probabilities are averaged: over a sliding window, or over all paths of a Markov model */
    JG_VITERBI, /* the one likeliest path of a Markov model that sees only each row's best label */
    JG_VOTE     /* the majority of 2 * lag rows, whose older half is then dropped */
} jg_smoothing_method;

/* Every model brings its own. A pipeline copies one that replaces it. */
typedef struct {
    jg_smoothing_method method;
    size_t lag;                     /* rows that each row waits for: 0 to 15, or for JG_VOTE from 1 */
    double memory_s;                /* a gap up to this long does not restart it */
    double slope, shift;            /* map the winner's log odds to its confidence; 1 and 0 change nothing */
    size_t states;                  /* of a Markov model: 0 for none, else the labels, or for motion one more */
    const double *transition;       /* [from][to] */
    const double *emission;         /* [true][scored], or NULL if scores are never wrong */
    const double *initial;          /* [states], or NULL for equal weights */
    size_t calibrated;              /* how many labels, from the first, have a further slope and shift of their own */
    const double *label_confidence; /* [calibrated][2] */
} jg_smoothing;

/* Another library's planned real FFT of 8 frames, or 1 in the small build, to use in place of the built-in one. */
typedef struct {
    void (*execute)(void *context); /* NULL selects the built-in one */
    void *context;
    float *in;        /* [8][fft_length] */
    const float *out; /* [8][fft_length / 2 + 1][real, imaginary] */
} jg_fft_backend;

/* ---- Motion: an activity for each 4 s, and steps ---- */

typedef struct jg_motion jg_motion;

typedef struct {
    double rate_hz;                /* of samples that come without times; 0, the default, if all have times */
    double max_gap_s;              /* 1; a longer step between samples is a gap. From 0.01 to 4 */
    double max_turn_g;             /* a frame whose gravity turned further is not classified; NAN for the model's */
    double gain[3], offset[3];     /* 1 and 0: g = gain * sample + offset */
    bool auto_calibrate;           /* false; whether to learn those two from still moments */
    bool on_wrist;                 /* false */
    const jg_smoothing *smoothing; /* NULL for the model's */
    jg_fft_backend fft;
} jg_motion_settings;

JG_API jg_motion_settings jg_motion_defaults(void);
JG_API jg_motion *jg_motion_create(const jg_model *model, const jg_motion_settings *settings, jg_error *error);
JG_API void jg_motion_destroy(jg_motion *motion);
JG_API size_t jg_motion_size(const jg_model *model, const jg_motion_settings *settings);
JG_API jg_motion *jg_motion_init(void *memory, size_t size, const jg_model *model, const jg_motion_settings *settings,
                                 jg_error *error);

typedef enum {
    JG_ADMITTED,
    JG_TURNED,
    JG_HANDLED,
    JG_TOO_SLOW,
    JG_WEIGHTLESS,
    JG_OUT_OF_RANGE,
    JG_VERDICTS
} jg_verdict;

/* A step is given once its activity is known, about 30 s later. */
typedef struct {
    double *time;
    float *cadence; /* steps a minute */
    size_t count, capacity;
} jg_step_rows;

typedef struct {
    double *start;
    float *level; /* g: the standard deviation of the acceleration's length over 2 s */
    size_t count, capacity;
} jg_level_rows;

/* Each frame at once, before smoothing. */
typedef struct {
    double *start, *end;
    int32_t *verdict, *code;
    float *confidence; /* 0 unless it was classified */
    float *scores;     /* [labels + 1] a frame, the last for none of them; NAN unless it was classified */
    float *features;   /* NULL, or [features] a frame; all are then computed, whatever the model reads */
    float *projected;  /* with `features`: [vertical, horizontal][128] a frame, in g; not for own windows */
    size_t count, capacity;
} jg_frame_rows;

/* All but `rows` may be NULL, which saves their work. To count steps, ask for them in every call. */
typedef struct {
    jg_rows *rows;
    jg_step_rows *steps;
    jg_level_rows *levels;
    jg_frame_rows *frames;
} jg_motion_results;

typedef struct {
    size_t rows, steps, levels, frames;
} jg_motion_capacities;

/* What a push of these samples needs. If they span at most 4 s, and frames are of 4 s, the constants are enough. */
JG_API jg_motion_capacities jg_motion_room(const jg_motion *motion, const double *t, size_t count);
#ifdef JG_SMALL
enum { JG_ROOM_FOR_ROWS = 16, JG_ROOM_FOR_STEPS = 272 };
#else
enum { JG_ROOM_FOR_ROWS = 24, JG_ROOM_FOR_STEPS = 704 };
#endif

/* Adds xyz[count][3] at the times t[count], or at `rate_hz` from time 0 if `t` is NULL, and gives the results that are
 * now final. A push that fails has no effect. */
JG_API jg_status jg_motion_push(jg_motion *motion, const float *xyz, const double *t, size_t count,
                                const jg_motion_results *results, jg_error *error);

/* The same for the last samples, which may be none, with all that was held back. The next push starts a new stream,
 * even after JG_NOT_IN_G. */
JG_API jg_status jg_motion_finish(jg_motion *motion, const float *xyz, const double *t, size_t count,
                                  const jg_motion_results *results, jg_error *error);

/* Abandons the stream. */
JG_API void jg_motion_reset(jg_motion *motion);

/* Frames that overlap these spans are not classified, since the user handled the device. The spans are in order and
 * apart. They stay yours, and are read until you give others; they are not saved. */
JG_API jg_status jg_motion_set_handled(jg_motion *motion, const double *start, const double *end, size_t count,
                                       jg_error *error);

/* Classifies with another of the model's stages, as rate advice may ask. */
JG_API jg_status jg_motion_use_stage(jg_motion *motion, size_t stage, jg_error *error);

typedef struct {
    double gain[3], offset[3];
    double error;           /* g: the RMS distance of the resting readings from 1 g */
    size_t poses, outliers; /* resting directions used and left out; 0 until one has been learnt */
} jg_calibration;

/* Of the current stream, or else the last. */
typedef struct {
    bool streaming;
    double newest; /* the last sample's time, or NAN if there is none */
    uint64_t samples, repeated_samples, gaps, frames[JG_VERDICTS];
    jg_calibration calibration;
} jg_motion_progress;

JG_API jg_motion_progress jg_motion_report(const jg_motion *motion);
JG_API size_t jg_motion_save(const jg_motion *motion, void *out, size_t capacity);
JG_API jg_status jg_motion_restore(jg_motion *motion, jg_bytes saved, jg_error *error);

/* ---- Advice on the accelerometer's rate ---- */

typedef struct jg_rates jg_rates;

typedef struct {
    double rate_hz;
    size_t stage; /* for jg_motion_use_stage */
} jg_sampling;

typedef struct {
    int32_t code;
    jg_sampling sampling;
} jg_rate_step;

/* An activity is steady while it is the commonest of the last `rows` rows, and the majority of the last `confirm`. */
typedef struct {
    jg_sampling unsure;        /* 25 Hz; the advice while none is */
    const jg_rate_step *steps; /* 12.5, then 10 Hz; a steady activity takes its next one after each further `rows` */
    size_t step_count;
    size_t rows, confirm;  /* 8 and 1 */
    double min_confidence; /* 0; a row with less counts for no activity */
} jg_rates_settings;

JG_API jg_rates_settings jg_rates_defaults(void); /* for the default motion models */
JG_API jg_rates *jg_rates_create(const jg_rates_settings *settings, jg_error *error);
JG_API void jg_rates_destroy(jg_rates *rates);
JG_API size_t jg_rates_size(const jg_rates_settings *settings);
JG_API jg_rates *jg_rates_init(void *memory, size_t size, const jg_rates_settings *settings, jg_error *error);

/* Adds a pipeline's newest rows, which may be none, and returns the advice. A gap between rows resets it.
 * If `start` is NULL, only the codes are read. */
JG_API jg_sampling jg_rates_push(jg_rates *rates, const jg_rows *rows);
JG_API void jg_rates_reset(jg_rates *rates);
JG_API size_t jg_rates_save(const jg_rates *rates, void *out, size_t capacity);
JG_API jg_status jg_rates_restore(jg_rates *rates, jg_bytes saved, jg_error *error);

/* ---- Sound: a label for each 1.28 s, and advice on the microphone's sleep ---- */

typedef struct jg_sound jg_sound;

typedef struct {
    double rate_hz;                /* 8000; from 1,000 to 1,000,000, but the models need 8,000 or more */
    double threshold_dbfs;         /* -60; a frame of 64 ms with a lower RMS is quiet */
    double hold_s;                 /* 3; quiet frames still count for so long after a loud one */
    double min_duty;               /* 0.064; the least share of the time that the advice keeps the microphone on */
    double similarity;             /* a window within this cosine distance repeats the last; NAN for the model's */
    const jg_smoothing *smoothing; /* NULL for the model's */
    jg_fft_backend fft;
} jg_sound_settings;

JG_API jg_sound_settings jg_sound_defaults(void);
JG_API jg_sound *jg_sound_create(const jg_model *model, const jg_sound_settings *settings, jg_error *error);
JG_API void jg_sound_destroy(jg_sound *sound);
JG_API size_t jg_sound_size(const jg_model *model, const jg_sound_settings *settings);
JG_API jg_sound *jg_sound_init(void *memory, size_t size, const jg_model *model, const jg_sound_settings *settings,
                               jg_error *error);

/* Interleaved channels of int16, or of floats with full scale at 1. */
typedef struct {
    const void *values;
    size_t length;   /* samples of each channel */
    size_t channels; /* 1 to 64 */
    bool is_int16;
} jg_pcm;

/* Each window at once, before smoothing. */
typedef struct {
    double *start, *end;
    float *level;    /* RMS */
    float *features; /* [features] a window; NAN for silence */
    float *scores;   /* [labels] a window; NAN for silence */
    size_t count, capacity;
} jg_window_rows;

/* The RMS of each frame of 64 ms. */
typedef struct {
    float *rms;
    size_t count, capacity;
} jg_frame_levels;

/* All but `rows` may be NULL, which saves their work. */
typedef struct {
    jg_rows *rows;
    jg_window_rows *windows;
    jg_frame_levels *levels;
} jg_sound_results;

typedef struct {
    size_t rows, windows, levels;
} jg_sound_capacities;

/* What a push of `length` samples needs, or with 0 what a skip or the finish needs. For a push of at most 4 s,
 * JG_ROOM_FOR_ROWS is enough. */
JG_API jg_sound_capacities jg_sound_room(const jg_sound *sound, size_t length);

/* Adds samples, and gives the results that are now final. Times count from 0. A push that fails has no effect. */
JG_API jg_status jg_sound_push(jg_sound *sound, jg_pcm samples, const jg_sound_results *results, jg_error *error);

/* The microphone was off for so long. Gives all the results from before that. */
JG_API jg_status jg_sound_skip(jg_sound *sound, double seconds, const jg_sound_results *results, jg_error *error);

/* Gives all that was held back. The next push starts a new stream. */
JG_API jg_status jg_sound_finish(jg_sound *sound, const jg_sound_results *results, jg_error *error);

/* Abandons the stream. */
JG_API void jg_sound_reset(jg_sound *sound);

/* How long the microphone may sleep now: 0 while there is sound, and longer and longer in silence. */
JG_API double jg_sound_sleep_s(const jg_sound *sound);

/* Sound has become likely, as when the user starts to move: advises listening for `hold_s`. */
JG_API void jg_sound_wake(jg_sound *sound);

/* Of the current stream, or else the last. */
typedef struct {
    uint64_t frames, quiet_frames, windows, silent_windows;
    uint64_t early_windows;   /* labelled before the model's last stage */
    uint64_t similar_windows; /* labelled by their similarity */
} jg_sound_counts;

typedef struct {
    bool streaming;
    jg_sound_counts counts;
} jg_sound_progress;

JG_API jg_sound_progress jg_sound_report(const jg_sound *sound);
JG_API size_t jg_sound_save(const jg_sound *sound, void *out, size_t capacity);
JG_API jg_status jg_sound_restore(jg_sound *sound, jg_bytes saved, jg_error *error);

/* ---- GPS: when to ask for a fix, so that an energy budget lasts the day ---- */

typedef struct jg_gps jg_gps;

typedef enum { JG_UNKNOWN = -1, JG_STATIONARY, JG_WALKING, JG_CYCLING /* or running */, JG_VEHICLE } jg_mobility;

/* Of a motion label. */
JG_API jg_mobility jg_mobility_of(const char *label);

typedef struct {
    double budget_j, duration_s; /* the energy, and how long it must last: from 1 s to 31 days. Set both */
    double watts;                /* 0.35, while the receiver is on */
    double lock_s, lag_s;        /* 15 from a cold start to a fix, and 30 that it stays on after one */
    bool weekend;                /* false; whether to assume a weekend's habits */
    double habits[4][4];         /* 0; how often this user's minute at one jg_mobility was followed by one at another */
    double speeds_mps[3];        /* 1.4, 4 and 10: of walking, cycling and a vehicle */
    double safety_s;             /* 3600 between fixes at rest, in case the label is wrong; INFINITY for none */
    bool paper;                  /* false; whether to plan by the Markov decision process of Lu et al., */
    double penalty, discount;    /* with this penalty for running out, 100, and this discount, 1 */
} jg_gps_settings;

JG_API jg_gps_settings jg_gps_defaults(void);
JG_API jg_gps *jg_gps_create(const jg_gps_settings *settings, jg_error *error);
JG_API void jg_gps_destroy(jg_gps *gps);
JG_API size_t jg_gps_size(const jg_gps_settings *settings);
JG_API jg_gps *jg_gps_init(void *memory, size_t size, const jg_gps_settings *settings, jg_error *error);

/* Call it every few seconds, with the time and the receiver's energy since the day began. It sets `fix` to whether to
 * request one now, and then assumes that you do. */
JG_API jg_status jg_gps_advise(jg_gps *gps, double elapsed_s, jg_mobility mobility, double spent_j, bool *fix,
                               jg_error *error);

/* The last request gave no position. It is tried again, less often while it keeps failing. */
JG_API void jg_gps_fix_failed(jg_gps *gps);

/* Starts a new day. */
JG_API void jg_gps_reset(jg_gps *gps);

/* Here the settings may differ, which is how a plan is changed in the course of a day. */
JG_API size_t jg_gps_save(const jg_gps *gps, void *out, size_t capacity);
JG_API jg_status jg_gps_restore(jg_gps *gps, jg_bytes saved, jg_error *error);

#ifdef __cplusplus
}
#endif
#endif
