/* Saves and restores the microphone pipeline. The state holds the open window's sound, which is up to 1.28 s. */
#include "sound/pipeline.h"

#define KIND "SOND"

static void gate_fields(jg_archive *a, jg_gate *gate) {
    JG_PASS(a, gate->held);
    JG_PASS(a, gate->awake);
    JG_PASS(a, gate->backoff_s);
    JG_PASS(a, gate->sleep_s);
}

static void window_fields(jg_archive *a, jg_sound *p) {
    jg_sound_window *w = &p->window;
    JG_PASS(a, p->origin);
    jg_pass_count(a, &p->first_frame);
    jg_pass_size(a, &p->frames, JG_WINDOW_FRAMES - 1);
    jg_pass_size(a, &p->loud, p->frames);
    jg_pass_size(a, &w->count, p->frames);
    JG_PASS(a, p->energy);
    jg_pass_floats(a, w->rms, w->count, JG_LOUDEST_FILTERED);
    for (size_t i = 0; i < w->count; i++) {
        jg_pass_floats(a, p->kept[i], JG_SOUND_FRAME, JG_LOUDEST_FILTERED);
        if (a->restoring) w->frame[i] = p->kept[i];
    }
}

static void analyser_fields(jg_archive *a, jg_sound_analyser *analyser) {
    jg_spectrum_history *history = &analyser->history;
    jg_pass_int(a, &history->started, 0, 1);
    for (size_t bin = JG_FIRST_BIN; history->started && bin < JG_SOUND_BINS; bin++)
        jg_pass(a, history->share[bin], JG_PAST_FRAMES * sizeof(float));
    jg_steady_spectrum *steady = &analyser->steady[analyser->last_steady];
    jg_pass_int(a, &steady->known, 0, 1);
    if (!steady->known) return;
    JG_PASS(a, steady->tones);
    JG_PASS(a, steady->resonances);
    JG_PASS(a, steady->colour);
    JG_PASS(a, steady->log_power);
}

static void similarity_fields(jg_archive *a, jg_similarity *s, const jg_classifier *last) {
    jg_pass_int(a, &s->known, 0, 1);
    if (!s->known) return;
    jg_pass(a, s->x, last->inputs * sizeof *s->x);
    jg_pass(a, s->score, (last->labels + 1) * sizeof *s->score);
}

static void count_fields(jg_archive *a, jg_sound_counts *counts) {
    JG_PASS(a, counts->frames);
    JG_PASS(a, counts->quiet_frames);
    JG_PASS(a, counts->windows);
    JG_PASS(a, counts->silent_windows);
    JG_PASS(a, counts->early_windows);
    JG_PASS(a, counts->similar_windows);
}

static void sound_fields(jg_archive *a, void *object) {
    jg_sound *p = object;
    jg_match_checksum(a, "model", p->model->checksum);
    jg_match_setting(a, "the rate", p->rate);
    jg_match_setting(a, "threshold_dbfs, as an RMS,", p->gating.threshold);
    jg_match_setting(a, "hold_s, in frames,", p->gating.hold);
    jg_match_setting(a, "min_duty, as the longest sleep,", p->gating.longest_sleep_s);
    jg_match_setting(a, "similarity", p->similar_within);
    jg_smoother_fields(a, &p->smoother, &p->smoothing);
    jg_pass_bool(a, &p->streaming);
    jg_pass_count(a, &p->samples_before);
    JG_PASS(a, p->skipped_s);
    jg_decimator_fields(a, p->decimator);
    gate_fields(a, &p->gate);
    window_fields(a, p);
    analyser_fields(a, &p->analyser);
    similarity_fields(a, &p->similarity, &p->model->stage[p->model->info.stages - 1]);
    count_fields(a, &p->counts);
}

size_t jg_sound_save(const jg_sound *p, void *out, size_t capacity) {
    return jg_archive_save(KIND, sound_fields, p, out, capacity);
}

jg_status jg_sound_restore(jg_sound *p, jg_bytes saved, jg_error *error) {
    jg_sound_reset(p);
    if (jg_archive_restore(KIND, sound_fields, p, saved, error)) return JG_OK;
    jg_sound_reset(p);
    return JG_BAD_STATE;
}
