/* Saves and restores the accelerometer pipeline. Between pushes no frame is staged, so this is all that it holds. */
#include <math.h>

#include "motion/pipeline.h"

#define KIND "MOTN"
#define LARGEST_VALUE 1e15f /* over any that the resampler makes of samples under JG_LARGEST_SAMPLE */
enum { MOST_OUTPUTS_A_STEP = JG_LONGEST_STEP_S * JG_MOTION_RATE };

static void pass_signed_count(jg_archive *a, int64_t *value) {
    uint64_t count = (uint64_t)*value;
    jg_pass_count(a, &count);
    if (a->restoring) *value = (int64_t)count;
}

/* The kernels index their tables by where the last sample lies in the window. */
static bool timed_run_fits(const jg_resampler *r) {
    int64_t in_window = r->tick - 8 * r->block * JG_TICKS;
    return in_window >= (JG_RAMP_CENTRE - 7) * JG_TICKS &&
           in_window <= (JG_RAMP_CENTRE + 2 + MOST_OUTPUTS_A_STEP) * JG_TICKS &&
           fabs((r->newest - r->origin) * (r->rate * JG_TICKS) - (double)r->tick) <= 1;
}

static bool even_run_fits(const jg_motion_stream *s) {
    if (!s->run_samples || s->resampler.origin < 0) return false;
    int64_t outputs = 1 + (int64_t)((s->run_samples - 1) * JG_MOTION_RATE / (uint64_t)s->even->rate);
    int64_t unsettled = outputs - (s->resampler.taken + s->resampler.ready);
    return s->resampler.phase < s->even->period && outputs >= s->resampler.taken && unsettled <= 2 * JG_WINDOW_OUTPUTS;
}

static void run_fields(jg_archive *a, jg_motion_stream *s, const jg_even_filter *filter) {
    jg_resampler *r = &s->resampler;
    bool is_even = s->even != NULL;
    int ready = (int)r->ready;
    jg_pass_bool(a, &is_even);
    jg_pass_int(a, &ready, -JG_RESAMPLER_LEAD, (s->piece ? (int)s->piece : JG_MOTION_FRAME) - 1);
    JG_PASS(a, r->origin);
    JG_PASS(a, r->newest);
    pass_signed_count(a, &r->tick);
    pass_signed_count(a, &r->taken);
    jg_pass_size(a, &r->phase, JG_LONGEST_PERIOD);
    jg_pass_count(a, &s->run_samples);
    jg_pass_floats(a, r->value, 3, LARGEST_VALUE);
    jg_pass_floats(a, r->slope, 3, LARGEST_VALUE);
    for (size_t axis = 0; axis < 3; axis++) {
        jg_pass_floats(a, r->window[axis], JG_WINDOW_OUTPUTS, LARGEST_VALUE);
        jg_pass_floats(a, r->out[axis] + JG_RESAMPLER_LEAD, ready > 0 ? (size_t)ready : 0, LARGEST_VALUE);
    }
    if (!a->restoring || a->failed) return;
    s->even = is_even ? filter : NULL;
    r->rate = s->rate > 0 ? s->rate : JG_MOTION_RATE;
    r->piece = s->piece ? (ptrdiff_t)s->piece : JG_MOTION_FRAME;
    r->ready = ready;
    r->block = (r->taken + ready) / 8;
    jg_expect(a, fabs(r->origin) <= JG_LARGEST_TIME && fabs(r->newest) <= JG_LARGEST_TIME);
    jg_expect(a, ready % 8 == 0 && r->taken % r->piece == 0);
    jg_expect(a, is_even ? filter && even_run_fits(s) : timed_run_fits(r));
}

static void stream_fields(jg_archive *a, jg_motion_stream *s, const jg_even_filter *filter) {
    JG_PASS(a, s->samples);
    JG_PASS(a, s->gaps);
    JG_PASS(a, s->resampler.repeats);
    JG_PASS(a, s->counted);
    JG_PASS(a, s->counted_at);
    JG_PASS(a, s->last_rate);
    jg_pass_int(a, &s->resampler.running, 0, 1);
    if (s->resampler.running) run_fields(a, s, filter);
}

/* Saves the stream as it will be once its waiting samples are in. Kept apart, for the size of the copy. */
JG_APART void caught_up_stream_fields(jg_archive *a, const jg_motion_stream *s, const jg_even_filter *filter) {
    jg_motion_stream copy = *s;
    uint64_t mode = jg_flush_denormals();
    jg_motion_stream_catch_up(&copy);
    jg_float_mode_restore(mode);
    stream_fields(a, &copy, filter);
}

static void calibration_fields(jg_archive *a, jg_poses *poses, jg_calibration *c) {
    jg_pass_size(a, &poses->count, JG_MAX_POSES);
    for (size_t i = 0; i < poses->count; i++) {
        JG_PASS(a, poses->pose[i].reading);
        JG_PASS(a, poses->pose[i].frames);
    }
    JG_PASS(a, c->gain);
    JG_PASS(a, c->offset);
    JG_PASS(a, c->error);
    jg_pass_size(a, &c->poses, JG_MAX_POSES);
    jg_pass_size(a, &c->outliers, JG_MAX_POSES);
}

static void recent_fields(jg_archive *a, jg_recent *r) {
    JG_PASS(a, r->end);
    JG_PASS(a, r->frames);
    JG_PASS(a, r->weight);
    JG_PASS(a, r->mean);
    JG_PASS(a, r->mean_change);
    JG_PASS(a, r->level);
    JG_PASS(a, r->bands);
}

static void cadence_fields(jg_archive *a, jg_cadence *c) {
    jg_pass_size(a, &c->channels, 3);
    for (size_t i = 0; i < c->channels; i++) {
        JG_PASS(a, c->channel[i].history);
        JG_PASS(a, c->channel[i].re);
        JG_PASS(a, c->channel[i].im);
    }
    JG_PASS(a, c->power);
    JG_PASS(a, c->energy);
    JG_PASS(a, c->lasting_energy);
    JG_PASS(a, c->covariance);
    JG_PASS(a, c->axis);
    jg_pass_int(a, &c->band, 0, JG_CADENCES - 1);
}

static void step_fields(jg_archive *a, jg_step *step) {
    JG_PASS(a, step->time);
    JG_PASS(a, step->cadence);
}

static void footfall_fields(jg_archive *a, jg_step_finder *finder) {
    jg_step_state *s = &finder->state;
    pass_signed_count(a, &s->samples);
    if (!s->samples) return;
    JG_PASS(a, s->origin);
    JG_PASS(a, s->seconds);
    JG_PASS(a, s->input_rate);
    JG_PASS(a, s->last);
    cadence_fields(a, &s->cadence);
    jg_expect(a, s->cadence.channels == (finder->has_gravity ? 1 : 3));
    jg_pass_int(a, &s->peaks, 0, 2);
    jg_pass_int(a, &s->in_rhythm, 0, INT16_MAX);
    jg_pass_int(a, &s->walking, 0, 1);
    JG_PASS(a, s->before);
    jg_pass_size(a, &s->held_count, JG_HELD_STEPS);
    for (size_t i = 0; i < s->held_count; i++) step_fields(a, &s->held[i]);
}

static void gate_fields(jg_archive *a, jg_step_gate *g) {
    uint64_t *counts[] = {&g->frames, &g->labelled, &g->current, &g->steps, &g->decided};
    for (size_t i = 0; i < JG_COUNT(counts); i++) jg_pass_count(a, counts[i]);
    jg_expect(a, g->frames - g->labelled <= JG_GATE_FRAMES && g->frames - g->current <= JG_GATE_FRAMES);
    jg_expect(a, g->steps - g->decided <= JG_WAITING_STEPS);
    for (size_t i = 0; i < JG_GATE_FRAMES && i < g->frames; i++) {
        int footing = (int)g->frame[i].footing;
        JG_PASS(a, g->frame[i].start);
        JG_PASS(a, g->frame[i].gait);
        jg_pass_int(a, &footing, JG_NOT_LABELLED, JG_IN_PLACE);
        if (a->restoring) g->frame[i].footing = (jg_footing)footing;
    }
    for (uint64_t i = g->decided; !a->failed && i < g->steps; i++) step_fields(a, &g->step[i % JG_WAITING_STEPS]);
}

static void cutter_fields(jg_archive *a, jg_cutter *c, const jg_framing *framing) {
    JG_PASS(a, c->origin);
    pass_signed_count(a, &c->dropped);
    jg_pass_size(a, &c->held, framing->length - 1);
    jg_pass_size(a, &c->used, c->held);
    for (size_t axis = 0; axis < 3; axis++) jg_pass_floats(a, c->sample[axis], c->held, LARGEST_VALUE);
    jg_pass(a, c->input_rate, c->held * sizeof *c->input_rate);
}

static void match_settings(jg_archive *a, const jg_motion *p) {
    jg_match_checksum(a, "model", p->model->checksum);
    jg_match_setting(a, "the rate", p->rate);
    jg_match_setting(a, "max_gap_s", p->max_step_s);
    jg_match_setting(a, "max_turn_g", p->rules.max_turn);
    jg_match_setting(a, "auto_calibrate", p->stillness > 0);
    jg_match_setting(a, "the position on the wrist", p->on_wrist);
    for (size_t axis = 0; axis < 3; axis++) {
        jg_match_setting(a, "the calibration's gain", p->given.gain[axis]);
        jg_match_setting(a, "the calibration's offset", p->given.offset[axis]);
    }
}

static void motion_fields(jg_archive *a, void *object) {
    jg_motion *p = object;
    jg_motion_state *s = &p->state;
    size_t stage = (size_t)(p->classifier - p->model->stage);
    match_settings(a, p);
    jg_smoother_fields(a, &s->smoother, &p->smoothing);
    jg_pass_bool(a, &p->streaming);
    jg_pass_count(a, &p->counted);
    jg_pass_size(a, &stage, p->model->info.stages - 1);
    if (s->stream.waiting.count) caught_up_stream_fields(a, &s->stream, p->even);
    else stream_fields(a, &s->stream, p->even);
    calibration_fields(a, &s->poses, &s->calibration);
    JG_PASS(a, s->last_gravity);
    recent_fields(a, &s->recent);
    footfall_fields(a, &s->steps);
    gate_fields(a, &s->gate);
    JG_PASS(a, s->ranges.ordinary);
    JG_PASS(a, s->ranges.shaken);
    JG_PASS(a, s->ranges.stuck);
    JG_PASS(a, s->ranges.wrong_unit);
    JG_PASS(a, s->verdicts);
    if (p->framed) cutter_fields(a, &p->framed->cutter, &p->framed->framing);
    if (a->restoring && !a->failed) jg_motion_use_stage(p, stage, NULL);
}

size_t jg_motion_save(const jg_motion *p, void *out, size_t capacity) {
    return jg_archive_save(KIND, motion_fields, p, out, capacity);
}

jg_status jg_motion_restore(jg_motion *p, jg_bytes saved, jg_error *error) {
    jg_motion_reset(p);
    if (jg_archive_restore(KIND, motion_fields, p, saved, error)) return JG_OK;
    jg_motion_reset(p);
    return JG_BAD_STATE;
}
