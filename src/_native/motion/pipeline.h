/* pipeline.h: the accelerometer pipeline, from timed samples to labelled frames. */
#pragma once
#include "model/model.h"
#include "motion/admission.h"
#include "motion/calibration.h"
#include "motion/cutter.h"
#include "motion/features.h"
#include "motion/levels.h"
#include "motion/recent.h"
#include "motion/step_gate.h"
#include "motion/stream.h"

/* All that a push changes, so that a copy can undo one. */
typedef struct {
    jg_motion_stream stream;
    jg_poses poses;
    jg_calibration calibration;
    float last_gravity[3];
    jg_recent recent;
    jg_smoother smoother;
    jg_step_finder steps;
    jg_step_gate gate;
    jg_range_tally ranges;
    uint64_t verdicts[JG_VERDICTS];
} jg_motion_state;

/* What a model with a framing of its own needs besides. */
typedef struct {
    jg_framing framing;
    jg_cutter cutter, before;
    double row_start[JG_LANES];
    JG_ALIGNED float staged[JG_LANES][3][JG_WINDOW_MAX];
    jg_motion_windows windows;
} jg_window_stage;

/* motion.c sets the first block. */
struct jg_motion {
    const jg_model *model;
    const jg_kernels *kernels;
    const jg_classifier *classifier;
    unsigned wanted; /* the feature groups that it reads */
    int knows_other; /* whether its "none of mine" means movement of another kind */
    int on_wrist;    /* what the host says; 0 if it does not */
    /* From this rate in Hz, a frame that is too slow is still scored as the label `rest` or none. 0 turns that off. */
    float rest_rate;
    size_t rest;
    jg_footing footing[JG_MAX_LABELS + 1]; /* of each code that a row can have */
    double rate;                           /* of samples without times, or 0 */
    double max_step_s;
    jg_calibration given;
    double stillness; /* for calibrating along the way; 0 turns that off */
    jg_admission_rules rules;
    jg_smoother_settings smoothing;
    jg_fft_plan plan;
    jg_motion_capacities room_to_defer; /* at least what any push that can be deferred asks */
    const jg_even_filter *even; /* NULL, or for the rate of any input that comes without times; not with `framed` */
    jg_window_stage *framed;    /* NULL for the frames of Lu et al. */

    bool streaming;
    uint64_t counted; /* samples of this stream */
    jg_motion_state state;
#ifndef JG_SMALL
    jg_motion_state before;
#endif

    jg_motion_frames frames; /* its count is also that of staged windows */
    jg_frame_facts facts[JG_LANES];
    jg_motion_results out;
};

/* If `t` is NULL, the samples are those from number `counted` of a stream at `rate`. */
typedef struct {
    const float *xyz;
    const double *t;
    size_t count;
} jg_motion_input;

/* Consumes the samples, and if `last`, ends the stream. Results past their capacity are counted but not written.
 * It can fail with JG_BAD_SAMPLES or JG_NOT_IN_G; it is then undone, and its results are void. */
jg_status jg_motion_run(jg_motion *p, const jg_motion_input *input, int last, const jg_motion_results *out);
