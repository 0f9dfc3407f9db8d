#include "sound/pipeline.h"

#include <math.h>
#include <string.h>

enum { FEWEST_FRAMES = JG_WINDOW_FRAMES / 2 };

static void listen_from(jg_sound *p, double origin) {
    p->origin = origin;
    p->first_frame = 0;
    jg_decimator_reset(p->decimator);
    jg_analyser_forget(&p->analyser);
    p->similarity.known = 0;
}

static void open_window(jg_sound *p) {
    p->frames = 0;
    p->loud = 0;
    p->window.count = 0;
    p->energy = 0;
}

void jg_sound_reset(jg_sound *p) {
    p->streaming = false;
    p->samples_before = 0;
    p->skipped_s = 0;
    listen_from(p, 0);
    open_window(p);
    p->gate = (jg_gate){0};
    p->counts = (jg_sound_counts){0};
    p->smoother.pushed = 0;
    p->smoother.emitted = 0;
}

static double time_of(const jg_sound *p, size_t frame) {
    return p->origin + (double)((p->first_frame + frame) * JG_SOUND_FRAME) / JG_SOUND_RATE;
}

static unsigned wanted_of_every_window(const jg_sound *p) {
    unsigned wanted = 0;
    for (size_t i = 0; i < p->model->info.stages; i++) wanted |= p->wanted[i];
    return jg_wanted_first(wanted);
}

/* Kept apart, so that its inputs are not on the stack while features are computed. */
JG_APART void score_stage(jg_sound *p, const jg_classifier *stage, int last, float *own) {
    float x[JG_MAX_INPUTS];
    jg_classifier_prepare(stage, p->window.feature, x);
    if (last && p->similar_within > 0)
        p->counts.similar_windows +=
            (uint64_t)jg_score_unless_similar(&p->similarity, p->similar_within, stage, x, own);
    else jg_classifier_score(stage, x, own);
}

static void classify(jg_sound *p, float *score) {
    size_t labels = p->smoothing.labels;
    float own[JG_MAX_LABELS + 1], unclaimed = 1;
    for (size_t i = 0; i < p->model->info.stages; i++) {
        int last = i + 1 == p->model->info.stages;
        jg_window_describe(&p->window, &p->analyser, p->wanted[i]);
        score_stage(p, &p->model->stage[i], last, own);
        for (size_t label = 0; label < labels; label++) score[label] += unclaimed * own[label];
        unclaimed *= own[labels];
        if (!last && jg_best(own, labels + 1) < labels) {
            p->counts.early_windows++;
            break;
        }
    }
    score[p->fallback] += unclaimed;
}

static void record(jg_sound *p, const float *score, jg_window_rows *tap) {
    size_t at = tap->count++, labels = p->smoothing.labels;
    if (at >= tap->capacity) return;
    tap->start[at] = time_of(p, 0);
    tap->end[at] = time_of(p, p->frames);
    tap->level[at] = sqrtf(p->energy / (float)p->frames);
    for (size_t i = 0; i < JG_SOUND_FEATURES; i++)
        tap->features[at * JG_SOUND_FEATURES + i] = score ? p->window.feature[i] : NAN;
    for (size_t i = 0; i < labels; i++) tap->scores[at * labels + i] = score ? score[i] : NAN;
}

static void close_window(jg_sound *p, const jg_sound_results *out) {
    float score[JG_MAX_LABELS] = {0};
    const float *scored = p->loud && p->window.count >= FEWEST_FRAMES ? score : NULL;
    p->window.computed = 0;
    p->counts.windows++;
    if (scored) {
        jg_window_describe(&p->window, &p->analyser, out->windows ? JG_WANT_ALL_SOUND : wanted_of_every_window(p));
        classify(p, score);
    } else {
        p->counts.silent_windows++;
        jg_analyser_forget(&p->analyser);
    }
    if (out->windows) record(p, scored, out->windows);
    jg_smoother_push(&p->smoother, &p->smoothing, time_of(p, 0), time_of(p, p->frames), scored, out->rows);
    p->first_frame += p->frames;
    open_window(p);
}

static void record_level(float rms, jg_frame_levels *levels) {
    if (levels->count < levels->capacity) levels->rms[levels->count++] = rms;
}

static void take_frame(jg_sound *p, const float *frame, const jg_sound_results *out) {
    jg_sound_window *w = &p->window;
    float rms = p->analyser.kernels->sound->frame_rms(frame);
    jg_loudness loudness = jg_gate_step(&p->gate, &p->gating, rms);
    if (out->levels) record_level(rms, out->levels);
    p->counts.frames++;
    p->energy += rms * rms;
    p->loud += loudness == JG_LOUD;
    if (loudness == JG_QUIET) p->counts.quiet_frames++;
    else {
        w->frame[w->count] = frame;
        w->rms[w->count++] = rms;
    }
    if (++p->frames == JG_WINDOW_FRAMES) close_window(p, out);
}

bool jg_sound_run(jg_sound *p, jg_pcm samples, const jg_sound_results *out) {
    uint64_t mode = jg_flush_denormals();
    jg_sound_window *w = &p->window;
    const float *frame;
    while ((frame = jg_next_frame(p->decimator, &samples, p->kept[w->count]))) take_frame(p, frame, out);
    for (size_t i = 0; i < w->count; i++)
        if (w->frame[i] != p->kept[i]) w->frame[i] = memcpy(p->kept[i], w->frame[i], sizeof p->kept[i]);
    jg_float_mode_restore(mode);
    return !p->decimator->refused;
}

void jg_sound_pause(jg_sound *p, double resume_s, const jg_sound_results *out) {
    uint64_t mode = jg_flush_denormals();
    while (jg_frames_due(p->decimator, 0)) {
        float *frame = p->kept[p->window.count];
        jg_drain_frame(p->decimator, frame);
        take_frame(p, frame, out);
    }
    jg_gate_skip(&p->gate, fmax(0, resume_s - time_of(p, p->frames)) * JG_SOUND_RATE / JG_SOUND_FRAME);
    /* A sound too brief to classify is not silence, so it gets no row. */
    if (p->frames && (!p->loud || p->frames >= FEWEST_FRAMES)) close_window(p, out);
    jg_smoother_flush(&p->smoother, &p->smoothing, out->rows);
    open_window(p);
    listen_from(p, resume_s);
    jg_float_mode_restore(mode);
}
