/* The accelerometer pipeline as jigsaw.h offers it: construction, the checks of each call, and the life of a stream. */
#include <math.h>
#include <string.h>

#include "motion/pipeline.h"

#define LONGEST_DEFERRED_S 5 /* a push that spans more would complete a frame */

jg_motion_settings jg_motion_defaults(void) {
    return (jg_motion_settings){.max_gap_s = 1, .max_turn_g = NAN, .gain = {1, 1, 1}};
}

static double max_turn_of(const jg_model *model, const jg_motion_settings *s) {
    return isnan(s->max_turn_g) ? model->max_turn_g : s->max_turn_g;
}

static bool check_settings(const jg_model *model, const jg_motion_settings *s, jg_error *error) {
    if (!model || !s) return jg_fail(error, JG_BAD_ARGUMENT, "the model or the settings are NULL");
    if (model->info.sensor == JG_SOUND)
        return jg_fail(error, JG_BAD_MODEL, "this is a sound model, and the input needs a motion model");
    if (s->auto_calibrate && model->info.sensor == JG_LINEAR_MOTION)
        return jg_fail(error, JG_BAD_ARGUMENT, "auto_calibrate needs input with gravity");
    for (size_t axis = 0; axis < 3; axis++)
        if (!jg_check_range("gain", s->gain[axis], 1e-12, 1e6, error) ||
            !jg_check_range("offset", s->offset[axis], -1e6, 1e6, error))
            return false;
    double rate = model->info.has_own_windows ? model->framing.rate : JG_MOTION_RATE;
    return jg_check_range("max_gap_s", s->max_gap_s, 0.01, JG_LONGEST_STEP_S, error) &&
           jg_check_range("max_gap_s, with this model,", s->max_gap_s, 0.01, JG_LONGEST_STEP_S * JG_MOTION_RATE / rate,
                          error) &&
           (s->rate_hz == 0 || jg_check_range("rate_hz", s->rate_hz, 1 / s->max_gap_s, 1e5, error)) &&
           jg_check_range("max_turn_g", max_turn_of(model, s), 0, 1000, error) &&
           (!s->smoothing || jg_smoothing_check(s->smoothing, model->info.labels, true, error));
}

static jg_motion *lay_out(const jg_model *model, const jg_motion_settings *s, jg_arena *arena) {
    bool has_windows = model->info.has_own_windows;
    jg_motion *p = jg_arena_take(arena, sizeof *p);
    jg_window_stage *framed = has_windows ? jg_arena_take(arena, sizeof *framed) : NULL;
    jg_even_filter *even = !has_windows && jg_has_even_filter(s->rate_hz) ? jg_arena_take(arena, sizeof *even) : NULL;
    if (!p) return NULL;
    if (framed) framed->framing = model->framing;
    if (even) jg_even_filter_init(even, s->rate_hz);
    p->framed = framed;
    p->even = even;
    return p;
}

size_t jg_motion_size(const jg_model *model, const jg_motion_settings *settings) {
    jg_arena measured = {0};
    if (model && settings) lay_out(model, settings, &measured);
    return jg_arena_size(&measured);
}

static void set_footing(jg_motion *p) {
    const jg_model *model = p->model;
    size_t labels = model->info.labels;
    size_t walking = jg_model_code(model, "walking"), running = jg_model_code(model, "running");
    size_t cycling = jg_model_code(model, "cycling"), vehicle = jg_model_code(model, "vehicle");
    bool names_no_gait = walking == labels && running == labels; /* a user's own labels may be any kind of walk */
    for (size_t code = 0; code < labels; code++) {
        bool is_gait = names_no_gait || code == walking || code == running;
        p->footing[code] = code == cycling || code == vehicle ? JG_RIDING : is_gait ? JG_ON_FOOT : JG_IN_PLACE;
    }
    p->footing[labels] = JG_IN_PLACE;
}

static jg_motion_capacities room_for(const jg_motion *p, size_t count, double seconds) {
    size_t samples = jg_motion_stream_most_outputs(&p->state.stream, count, seconds);
    size_t frames = samples / JG_MOTION_FRAME + 1;
    if (p->framed) { /* the cutter and the resampler both hold samples back */
        const jg_framing *f = &p->framed->framing;
        frames = (samples + f->length + JG_MOTION_FRAME) / jg_min(f->hop, f->shortest) + 1;
    }
    return (jg_motion_capacities){.rows = frames + JG_MAX_LAG,
                                  .steps = jg_most_footfalls(samples) + JG_WAITING_STEPS,
                                  .levels = samples / JG_LEVEL_SAMPLES + 1,
                                  .frames = frames};
}

jg_motion *jg_motion_init(void *memory, size_t size, const jg_model *model, const jg_motion_settings *s,
                          jg_error *error) {
    jg_arena arena;
    if (!check_settings(model, s, error) || !jg_arena_open(&arena, memory, size, jg_motion_size(model, s), error))
        return NULL;
    jg_motion *p = lay_out(model, s, &arena);
    bool has_gravity = model->info.sensor == JG_MOTION;
    p->model = model;
    p->kernels = model->kernels;
    p->knows_other = model->knows_other;
    p->on_wrist = s->on_wrist;
    p->rest_rate = (float)model->info.rest_rate_hz;
    p->rest = jg_model_code(model, "stationary");
    p->rate = s->rate_hz;
    p->max_step_s = s->max_gap_s;
    p->stillness = s->auto_calibrate ? JG_FOUND_STILLNESS : 0;
    memcpy(p->given.gain, s->gain, sizeof s->gain);
    if (has_gravity) memcpy(p->given.offset, s->offset, sizeof s->offset); /* what took gravity out took this too */
    p->rules = (jg_admission_rules){.has_gravity = has_gravity,
                                    .max_turn = (float)max_turn_of(model, s),
                                    .min_rate = (float)model->info.min_rate_hz};
    jg_smoother_configure(&p->smoothing, s->smoothing ? s->smoothing : &model->smoothing, model->info.labels,
                          model->knows_other, true);
    jg_fft_plan_init(&p->plan, model->info.fft_length);
    p->plan.backend = s->fft;
    set_footing(p);
    jg_motion_use_stage(p, 0, NULL);
    jg_motion_reset(p);
    p->room_to_defer = room_for(p, JG_MOST_WAITING, LONGEST_DEFERRED_S);
    return p;
}

/* The groups of features that are needed for a column. Under a framing, it is whether it needs the spectrum. */
static unsigned groups_for(const jg_motion *p, size_t column) {
    if (p->framed) return jg_is_spectral(&p->framed->framing, column);
    if (column < JG_EXTENDED_AT) return JG_WANT_PAPER;
    if (column < JG_CONTEXT_AT) return JG_WANT_EXTENDED;
    return column >= JG_RECENT_AT && column < JG_SENSOR_AT ? JG_WANT_EXTENDED | JG_WANT_RECENT : 0;
}

jg_status jg_motion_use_stage(jg_motion *p, size_t stage, jg_error *error) {
    if (!jg_check_range("stage", (double)stage, 0, (double)(p->model->info.stages - 1), error)) return JG_BAD_ARGUMENT;
    p->classifier = &p->model->stage[stage];
    p->wanted = 0;
    for (size_t i = 0; i < p->classifier->inputs; i++) p->wanted |= groups_for(p, p->classifier->column[i].at);
    return JG_OK;
}

jg_status jg_motion_set_handled(jg_motion *p, const double *start, const double *end, size_t count, jg_error *error) {
    for (size_t i = 0; i < count; i++) {
        if (start[i] <= end[i] && (!i || end[i - 1] <= start[i])) continue;
        jg_fail(error, JG_BAD_ARGUMENT, "span %lu ends before it starts, or overlaps the one before", (unsigned long)i);
        return JG_BAD_ARGUMENT;
    }
    p->rules.handled_from = start;
    p->rules.handled_to = end;
    p->rules.handled = count;
    return JG_OK;
}

jg_motion_capacities jg_motion_room(const jg_motion *p, const double *t, size_t count) {
    double seconds = !count ? 0 : t ? t[count - 1] - t[0] : p->rate > 0 ? (double)count / p->rate : 0;
    return room_for(p, count, seconds);
}

static void empty(const jg_motion_results *out) {
    if (out->rows) out->rows->count = 0;
    if (out->steps) out->steps->count = 0;
    if (out->levels) out->levels->count = 0;
    if (out->frames) out->frames->count = 0;
}

static bool check_arguments(const jg_motion *p, const jg_motion_input *input, const jg_motion_results *out,
                            jg_error *error) {
    if (!out->rows || (input->count && !input->xyz))
        return jg_fail(error, JG_BAD_ARGUMENT, "the samples or the rows for the results are NULL");
    if (input->count && !input->t && !(p->rate > 0))
        return jg_fail(error, JG_BAD_ARGUMENT, "the samples have no times: pass t in seconds, or give a rate");
    return !(p->framed && (out->steps || out->levels)) ||
           jg_fail(error, JG_BAD_ARGUMENT, "a model with windows of its own gives no steps and no levels");
}

static bool check_room(jg_motion_capacities room, const jg_motion_results *out, jg_error *error) {
    return jg_check_capacity("rows", out->rows->capacity, room.rows, error) &&
           (!out->steps || jg_check_capacity("steps", out->steps->capacity, room.steps, error)) &&
           (!out->levels || jg_check_capacity("levels", out->levels->capacity, room.levels, error)) &&
           (!out->frames || jg_check_capacity("frames", out->frames->capacity, room.frames, error));
}

static void explain(const jg_motion *p, const jg_motion_input *input, jg_status status, jg_error *error) {
    if (status == JG_NOT_IN_G) jg_fail(error, status, JG_NOT_IN_G_MESSAGE);
    else if (!jg_motion_stream_check(&p->state.stream, input->xyz, input->t, input->count, error)) return;
    else if (input->t) jg_fail(error, status, "the samples changed while they were being read");
    else jg_fail(error, status, "time runs backward at t[0]: samples without times are counted from 0; flush first");
}

JG_INLINE bool has_room(jg_motion_capacities room, const jg_motion_results *out) {
    return out->rows->capacity >= room.rows && (!out->steps || out->steps->capacity >= room.steps) &&
           (!out->levels || out->levels->capacity >= room.levels) &&
           (!out->frames || out->frames->capacity >= room.frames);
}

JG_INLINE bool defer(jg_motion *p, const jg_motion_input *input) {
    if (!jg_motion_stream_defer(&p->state.stream, input->xyz, input->t, input->count)) return false;
    p->counted += input->count;
    return true;
}

/* Kept apart, so that a push that is deferred at once pays for none of it. */
JG_APART jg_status run(jg_motion *p, const float *xyz, const double *t, size_t count, bool last,
                       const jg_motion_results *out, jg_error *error) {
    jg_motion_input input = {xyz, t, count};
    empty(out);
    if (!check_arguments(p, &input, out, error)) return JG_BAD_ARGUMENT;
    if (!check_room(jg_motion_room(p, input.t, input.count), out, error)) return JG_NO_ROOM;
    if (!last && defer(p, &input)) return JG_OK;
    if (!p->streaming && last && !input.count) return JG_OK;
    if (!p->streaming) jg_motion_reset(p);
    jg_status status = jg_motion_run(p, &input, last, out);
    if (last && status != JG_BAD_SAMPLES) p->streaming = false;
    if (status != JG_OK) {
        empty(out);
        explain(p, &input, status, error);
        return status;
    }
    p->streaming = !last;
    p->counted += input.count;
    return JG_OK;
}

jg_status jg_motion_push(jg_motion *p, const float *xyz, const double *t, size_t count,
                         const jg_motion_results *results, jg_error *error) {
    /* Most of a live stream's pushes only add a few samples to those that wait. */
    bool is_surely_allowed = xyz && results->rows && !p->framed && has_room(p->room_to_defer, results);
    if (!is_surely_allowed || !defer(p, &(jg_motion_input){xyz, t, count}))
        return run(p, xyz, t, count, false, results, error);
    empty(results);
    return JG_OK;
}

jg_status jg_motion_finish(jg_motion *p, const float *xyz, const double *t, size_t count,
                           const jg_motion_results *results, jg_error *error) {
    return run(p, xyz, t, count, true, results, error);
}

jg_motion_progress jg_motion_report(const jg_motion *p) {
    const jg_motion_stream *stream = &p->state.stream;
    jg_motion_progress progress = {.streaming = p->streaming,
                                   .newest = stream->resampler.running ? jg_motion_stream_newest(stream) : NAN,
                                   .samples = stream->samples + stream->waiting.count,
                                   .repeated_samples = stream->resampler.repeats,
                                   .gaps = stream->gaps,
                                   .calibration = p->state.calibration};
    memcpy(progress.frames, p->state.verdicts, sizeof progress.frames);
    return progress;
}
