/* The microphone pipeline as jigsaw.h offers it: construction, the checks of each call, and the life of a stream. */
#include <math.h>
#include <string.h>

#include "sound/filters.h"
#include "sound/pipeline.h"

jg_sound_settings jg_sound_defaults(void) {
    return (jg_sound_settings){
        .rate_hz = JG_SOUND_RATE, .threshold_dbfs = -60, .hold_s = 3, .min_duty = JG_SOUND_FRAME_S, .similarity = NAN};
}

static double similarity_of(const jg_model *model, const jg_sound_settings *s) {
    return isnan(s->similarity) ? model->similarity : s->similarity;
}

static bool check_settings(const jg_model *model, const jg_sound_settings *s, jg_error *error) {
    if (!model || !s) return jg_fail(error, JG_BAD_ARGUMENT, "the model or the settings are NULL");
    if (model->info.sensor != JG_SOUND)
        return jg_fail(error, JG_BAD_MODEL, "this is a motion model, and the input needs a sound model");
    return jg_check_sound_rate(s->rate_hz, error) && jg_gate_configure(&(jg_gate_settings){0}, s, error) &&
           jg_check_range("similarity", similarity_of(model, s), 0, 2, error) &&
           (!s->smoothing || jg_smoothing_check(s->smoothing, model->info.labels, false, error));
}

/* The decimator comes straight after the pipeline, so that all that changes is in one piece. */
static jg_sound *lay_out(const jg_model *model, const jg_sound_settings *s, jg_arena *arena) {
    jg_sound *p = jg_arena_take(arena, sizeof *p);
    jg_decimator *decimator = jg_decimator_make(arena, model->kernels, s->rate_hz, model->quick_filter);
    if (p) p->decimator = decimator;
    return p;
}

size_t jg_sound_size(const jg_model *model, const jg_sound_settings *settings) {
    jg_arena measured = {0};
    if (check_settings(model, settings, NULL)) lay_out(model, settings, &measured);
    return jg_arena_size(&measured);
}

static unsigned groups_read_by(const jg_classifier *stage) {
    unsigned wanted = 0;
    for (size_t i = 0; i < stage->inputs; i++) wanted |= jg_sound_groups_for(stage->column[i].at);
    return wanted;
}

jg_sound *jg_sound_init(void *memory, size_t size, const jg_model *model, const jg_sound_settings *s, jg_error *error) {
    jg_arena arena;
    if (!check_settings(model, s, error) || !jg_arena_open(&arena, memory, size, jg_sound_size(model, s), error))
        return NULL;
    jg_sound *p = lay_out(model, s, &arena);
    p->model = model;
    p->rate = s->rate_hz;
    p->fallback = jg_model_code(model, "other");
    for (size_t i = 0; i < model->info.stages; i++) p->wanted[i] = groups_read_by(&model->stage[i]);
    p->similar_within = (float)similarity_of(model, s);
    jg_gate_configure(&p->gating, s, NULL);
    jg_smoother_configure(&p->smoothing, s->smoothing ? s->smoothing : &model->smoothing, model->info.labels, false,
                          false);
    jg_analyser_init(&p->analyser, model->kernels);
    jg_texture_plans_init(&p->texture);
    p->analyser.texture = &p->texture;
    p->analyser.plan.backend = s->fft;
    jg_sound_reset(p);
    return p;
}

static void open_stream(jg_sound *p) {
    if (!p->streaming) jg_sound_reset(p);
    p->streaming = true;
}

jg_sound_capacities jg_sound_room(const jg_sound *p, size_t length) {
    size_t frames = jg_frames_due(p->decimator, length);
    size_t windows = (p->frames + frames) / JG_WINDOW_FRAMES + !length;
    return (jg_sound_capacities){.rows = windows ? windows + JG_MAX_LAG : 0, .windows = windows, .levels = frames};
}

static void empty(const jg_sound_results *out) {
    if (out->rows) out->rows->count = 0;
    if (out->windows) out->windows->count = 0;
    if (out->levels) out->levels->count = 0;
}

static jg_status prepare_results(const jg_sound *p, size_t length, const jg_sound_results *out, jg_error *error) {
    empty(out);
    if (!out->rows) {
        jg_fail(error, JG_BAD_ARGUMENT, "the rows for the results are NULL");
        return JG_BAD_ARGUMENT;
    }
    jg_sound_capacities room = jg_sound_room(p, length);
    bool fits = jg_check_capacity("rows", out->rows->capacity, room.rows, error) &&
                (!out->windows || jg_check_capacity("windows", out->windows->capacity, room.windows, error)) &&
                (!out->levels || jg_check_capacity("levels", out->levels->capacity, room.levels, error));
    return fits ? JG_OK : JG_NO_ROOM;
}

static bool check_layout(const jg_pcm *pcm, jg_error *error) {
    return jg_check_range("channels", (double)pcm->channels, 1, JG_MAX_CHANNELS, error) &&
           (pcm->values || !pcm->length || jg_fail(error, JG_BAD_ARGUMENT, "the samples are NULL"));
}

size_t jg_sound_undo_size(const jg_sound *p) { return sizeof *p + jg_decimator_size(&p->decimator->first_stage); }

jg_status jg_sound_push_or_undo(jg_sound *p, jg_pcm samples, const jg_sound_results *out, void *undo, jg_error *error) {
    const jg_kernels *kernels = p->analyser.kernels;
    jg_status status = prepare_results(p, samples.length, out, error);
    if (status != JG_OK) return status;
    if (!check_layout(&samples, error)) return JG_BAD_ARGUMENT;
    if (undo) memcpy(undo, p, jg_sound_undo_size(p));
    else if (!jg_pcm_check(kernels, &samples, error)) return JG_BAD_SAMPLES;
    open_stream(p);
    if (jg_sound_run(p, samples, out)) return JG_OK;
    if (undo) memcpy(p, undo, jg_sound_undo_size(p));
    else jg_sound_reset(p);
    empty(out);
    if (jg_pcm_check(kernels, &samples, error))
        jg_fail(error, JG_BAD_SAMPLES, "the samples changed while they were being read");
    return JG_BAD_SAMPLES;
}

jg_status jg_sound_push(jg_sound *p, jg_pcm samples, const jg_sound_results *results, jg_error *error) {
    return jg_sound_push_or_undo(p, samples, results, NULL, error);
}

jg_status jg_sound_skip(jg_sound *p, double seconds, const jg_sound_results *results, jg_error *error) {
    jg_status status = prepare_results(p, 0, results, error);
    if (status != JG_OK) return status;
    if (!jg_check_range("seconds", seconds, 0, 1e10, error)) return JG_BAD_ARGUMENT;
    if (seconds == 0) return JG_OK;
    open_stream(p);
    p->skipped_s += seconds;
    p->samples_before += p->decimator->taken;
    jg_sound_pause(p, (double)p->samples_before / p->rate + p->skipped_s, results);
    return JG_OK;
}

jg_status jg_sound_finish(jg_sound *p, const jg_sound_results *results, jg_error *error) {
    jg_status status = prepare_results(p, 0, results, error);
    if (status != JG_OK) return status;
    jg_sound_pause(p, 0, results);
    p->streaming = false;
    return JG_OK;
}

double jg_sound_sleep_s(const jg_sound *p) { return p->gate.sleep_s; }

void jg_sound_wake(jg_sound *p) {
    open_stream(p);
    jg_gate_wake(&p->gate, &p->gating);
}

jg_sound_progress jg_sound_report(const jg_sound *p) { return (jg_sound_progress){p->streaming, p->counts}; }
