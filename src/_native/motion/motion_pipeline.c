#include "motion/pipeline.h"

#include <math.h>
#include <string.h>

#define LARGEST_G 256.0f      /* past any phone's range; a glitch is clipped to it so that its powers stay finite */
#define BRISK_HZ 9.0f         /* a model is not told apart the rates above this, which would only name the phone */
enum { MOST_FOOTFALLS = 64 }; /* from one frame, with those that were held before it */

static void empty_gate(jg_step_gate *gate) { memset(gate, 0, offsetof(jg_step_gate, frame)); }

void jg_motion_reset(jg_motion *p) {
    jg_motion_state *s = &p->state;
    p->streaming = false;
    p->counted = 0;
    s->stream = (jg_motion_stream){.kernels = p->kernels, .max_step_s = p->max_step_s, .may_be_slow = p->rest_rate > 0};
    /* The shortest piece that still serves calibration, so that a window does not wait long for its end. */
    if (p->framed) {
        s->stream.rate = p->framed->framing.rate;
        s->stream.piece = JG_STILL_FRAME;
    }
    s->poses.stillness = p->stillness;
    s->poses.count = 0;
    s->calibration = p->given;
    s->recent = (jg_recent){0};
    s->smoother.pushed = 0;
    s->smoother.emitted = 0;
    s->steps = (jg_step_finder){.kernels = p->kernels, .has_gravity = p->rules.has_gravity};
    empty_gate(&s->gate);
    s->ranges = (jg_range_tally){0};
    memset(s->verdicts, 0, sizeof s->verdicts);
}

static void record(jg_motion *p, size_t lane, double start, jg_verdict verdict, const float *features,
                   const float *score) {
    jg_frame_rows *tap = p->out.frames;
    size_t at = tap->count++, labels = p->classifier->labels;
    size_t width = p->framed ? jg_feature_count(&p->framed->framing) : JG_MOTION_FEATURES;
    if (at >= tap->capacity) return;
    tap->start[at] = start;
    tap->end[at] = p->facts[lane].end;
    tap->verdict[at] = (int32_t)verdict;
    size_t best = score ? jg_best(score, labels + (size_t)p->knows_other) : labels;
    tap->code[at] = (int32_t)best;
    tap->confidence[at] = score ? score[best] : 0;
    for (size_t i = 0; i <= labels; i++) tap->scores[at * (labels + 1) + i] = score ? score[i] : NAN;
    if (!tap->features) return;
    if (!p->framed && tap->projected) p->kernels->project(&p->frames, lane, tap->projected + at * 2 * JG_MOTION_FRAME);
    memcpy(tap->features + at * width, features, width * sizeof *features);
}

static int wants_every_feature(const jg_motion *p) { return p->out.frames && p->out.frames->features; }

JG_INLINE jg_verdict judge(jg_motion *p, jg_frame_facts *facts, jg_range range, float *turn) {
    facts->out_of_range = range != JG_IN_RANGE;
    jg_verdict verdict = jg_admit(&p->rules, facts, p->state.last_gravity, turn);
    p->state.verdicts[verdict]++;
    jg_range_tally *tally = &p->state.ranges;
    tally->ordinary += verdict != JG_OUT_OF_RANGE && verdict != JG_WEIGHTLESS;
    tally->shaken += range == JG_SHAKEN;
    tally->stuck += range == JG_STUCK;
    tally->wrong_unit += range == JG_WRONG_UNIT;
    return verdict;
}

static void keep_only_rest(const jg_motion *p, float *score) {
    size_t labels = p->classifier->labels;
    float rest = score[p->rest];
    memset(score, 0, labels * sizeof *score);
    score[p->rest] = rest;
    score[labels] = rest < 1 ? 1 - rest : 0;
}

/* A frame that was not scored, or a model that knows nothing of busy hands, speaks against no step. */
static float gait_of(const jg_motion *p, const float *score) {
    if (!score || !p->knows_other) return 1;
    float gait = 0;
    for (size_t i = 0; i < p->classifier->labels; i++) gait += p->footing[i] == JG_ON_FOOT ? score[i] : 0;
    return gait;
}

static void show_rows_to_gate(jg_motion *p, size_t first) {
    const jg_rows *rows = p->out.rows;
    for (size_t i = first; p->out.steps && i < jg_min(rows->count, rows->capacity); i++)
        jg_gate_label(&p->state.gate, rows->end[i], p->footing[rows->code[i]]);
}

/* The row runs from `start` to the end of the frame or window. */
JG_INLINE void label(jg_motion *p, size_t lane, double start, jg_verdict verdict, const float *features, float *score) {
    int shows_rest = verdict == JG_TOO_SLOW && p->rest_rate > 0 && p->facts[lane].input_rate >= p->rest_rate;
    const float *scored = verdict == JG_ADMITTED || shows_rest ? score : NULL;
    if (shows_rest) keep_only_rest(p, score);
    if (p->out.frames) record(p, lane, start, verdict, features, scored);
    if (p->out.steps) jg_gate_add_frame(&p->state.gate, start, gait_of(p, scored));
    size_t labels = p->classifier->labels;
    /* A smoothing that has no state for other movement must not give it the nearest label. */
    if (scored && p->knows_other && p->smoothing.labels == labels && jg_best(score, labels + 1) == labels)
        scored = NULL;
    jg_noted_row row = {start, p->facts[lane].end, scored, verdict == JG_OUT_OF_RANGE, (int32_t)verdict};
    size_t first_new = p->out.rows->count;
    jg_smoother_push_noted(&p->state.smoother, &p->smoothing, &row, p->out.rows);
    show_rows_to_gate(p, first_new);
}

/* Steps and levels read the same normalised samples as the features. */
static void measure(jg_motion *p, const float *staged, size_t count, const jg_frame_facts *facts, int may_hold_steps) {
    jg_stretch stretch = {
        .count = count, .start = facts->start, .opens_run = facts->opens_run, .input_rate = facts->input_rate};
    for (size_t axis = 0; axis < 3; axis++) stretch.axis[axis] = staged + axis * JG_MOTION_FRAME;
    if (p->out.levels) jg_measure_levels(&stretch, p->out.levels);
    if (!p->out.steps) return;
    double time[MOST_FOOTFALLS];
    float cadence[MOST_FOOTFALLS];
    jg_step_rows footfalls = {time, cadence, 0, MOST_FOOTFALLS};
    jg_step_finder *finder = &p->state.steps;
    finder->out = &footfalls;
    if (may_hold_steps) jg_steps_observe(finder, &stretch);
    else jg_steps_interrupt(finder);
    finder->out = NULL;
    jg_gate_pass(&p->state.gate, &footfalls, 0, p->out.steps);
}

/* A frame that says nothing about the activity is described, but not remembered. */
static void describe_recent(jg_motion *p, const jg_frame_facts *facts, jg_verdict verdict, float *features) {
    if (verdict == JG_ADMITTED || verdict == JG_TURNED || verdict == JG_TOO_SLOW) {
        jg_recent_describe(&p->state.recent, facts->start, facts->end, features);
        return;
    }
    jg_recent copy = p->state.recent;
    jg_recent_describe(&copy, facts->start, facts->end, features);
}

static float slowness(float rate) { return rate < BRISK_HZ ? log2f(BRISK_HZ / fmaxf(rate, 0.5f)) : 0; }

/* Judges a frame, and completes its features. */
static jg_verdict finish_frame(jg_motion *p, size_t lane, unsigned wanted) {
    jg_frame_facts *facts = &p->facts[lane];
    const jg_orientation *orientation = &p->frames.orientation[lane];
    float *features = p->frames.feature[lane];
    float turn;
    memcpy(facts->gravity, orientation->mean, sizeof facts->gravity);
    facts->falls = orientation->falls;
    const float *samples = (const float *)p->frames.samples[lane];
    jg_range range = jg_judge_range(samples, JG_MOTION_FRAME, JG_MOTION_FRAME, facts->gravity, orientation->heavy);
    jg_verdict verdict = judge(p, facts, range, &turn);
    features[JG_CONTEXT_AT] = log2f(turn + 1e-3f);
    features[JG_CONTEXT_AT + 1] = facts->input_rate < JG_MOTION_RATE ? facts->input_rate : JG_MOTION_RATE;
    if (wanted & JG_WANT_RECENT) describe_recent(p, facts, verdict, features);
    features[JG_SENSOR_AT] = slowness(facts->input_rate);
    features[JG_SENSOR_AT + 1] = (float)p->on_wrist;
    return verdict;
}

static void label_staged_windows(jg_motion *p) {
    if (!p->frames.count) return;
    jg_window_stage *framed = p->framed;
    jg_motion_windows *w = &framed->windows;
    for (size_t axis = 0; axis < 3; axis++) {
        const float *row[JG_LANES];
        jg_point_lanes(row, (const float *)framed->staged + axis * JG_WINDOW_MAX, 3 * JG_WINDOW_MAX, p->frames.count);
        p->kernels->to_lanes(row, (w->length + 3) / 4 * 4, w->axis[axis]);
    }
    w->spectral = wants_every_feature(p) || p->wanted;
    p->kernels->describe_windows(&framed->framing, &p->plan, w);
    for (size_t lane = 0; lane < p->frames.count; lane++) {
        float features[JG_WINDOW_FEATURES], turn;
        jg_frame_facts *facts = &p->facts[lane];
        jg_take_lane(w->mean, 3, lane, facts->gravity);
        facts->falls = w->falling[lane] >= JG_FREE_FALL_S * framed->framing.rate;
        const float *samples = (const float *)framed->staged[lane];
        jg_range range = jg_judge_range(samples, w->length, JG_WINDOW_MAX, facts->gravity, w->heavy[lane]);
        jg_take_lane(w->feature, jg_feature_count(&framed->framing), lane, features);
        jg_verdict verdict = judge(p, facts, range, &turn);
        float score[1][JG_MAX_LABELS + 1];
        if (verdict == JG_ADMITTED) jg_classifier_score_rows(p->classifier, features, 1, 0, score);
        label(p, lane, framed->row_start[lane], verdict, features, score[0]);
    }
    p->frames.count = 0;
}

static void label_staged_frames(jg_motion *p) {
    if (!p->frames.count) return;
    unsigned wanted = wants_every_feature(p) ? JG_WANT_ALL : p->wanted;
    jg_motion_describe(p->kernels, &p->plan, p->rules.has_gravity, wanted, &p->frames);
    jg_verdict verdict[JG_LANES] = {0};
    float score[JG_LANES][JG_MAX_LABELS + 1];
    for (size_t lane = 0; lane < p->frames.count; lane++) verdict[lane] = finish_frame(p, lane, wanted);
    jg_classifier_score_rows(p->classifier, (const float *)p->frames.feature, p->frames.count, JG_MOTION_FEATURES,
                             score);
    for (size_t lane = 0; lane < p->frames.count; lane++) {
        label(p, lane, p->facts[lane].start, verdict[lane], p->frames.feature[lane], score[lane]);
        measure(p, (const float *)p->frames.samples[lane], JG_MOTION_FRAME, &p->facts[lane],
                verdict[lane] != JG_OUT_OF_RANGE);
    }
    p->frames.count = 0;
}

/* Writes each axis in g, `stride` floats apart. */
static void normalise(const jg_motion *p, const float *const in[3], size_t n, size_t stride, float *out) {
    const jg_calibration *calibration = &p->state.calibration;
    for (size_t axis = 0; axis < 3; axis++)
        p->kernels->to_g(in[axis], n, (float)calibration->gain[axis], (float)calibration->offset[axis], LARGEST_G,
                         out + axis * stride);
}

static void learn_calibration(jg_motion *p, const jg_stretch *stretch) {
    if (p->stillness > 0 && jg_poses_observe(&p->state.poses, stretch))
        jg_calibration_fit(&p->state.poses, &p->state.calibration);
}

static void stage_frame(void *pipeline, const jg_stretch *stretch) {
    jg_motion *p = pipeline;
    learn_calibration(p, stretch);
    int ends_run = stretch->count < JG_MOTION_FRAME;
    if (ends_run && !p->out.steps && !p->out.levels) return;
    if (ends_run) label_staged_frames(p); /* steps are found in time order */
    float *staged = (float *)p->frames.samples[p->frames.count];
    normalise(p, stretch->axis, stretch->count, JG_MOTION_FRAME, staged);
    jg_frame_facts *facts = &p->facts[p->frames.count];
    *facts = (jg_frame_facts){.start = stretch->start,
                              .end = stretch->start + (double)JG_MOTION_FRAME / JG_MOTION_RATE,
                              .opens_run = stretch->opens_run,
                              .input_rate = stretch->input_rate};
    if (ends_run) measure(p, staged, stretch->count, facts, 1);
    else if (++p->frames.count == JG_LANES) label_staged_frames(p);
}

static void stage_window(void *pipeline, const jg_window *window) {
    jg_motion *p = pipeline;
    jg_window_stage *framed = p->framed;
    if (window->length != framed->windows.length) label_staged_windows(p); /* a batch has one length */
    framed->windows.length = window->length;
    normalise(p, window->axis, window->length, JG_WINDOW_MAX, (float *)framed->staged[p->frames.count]);
    framed->row_start[p->frames.count] = window->fresh_from;
    p->facts[p->frames.count++] = (jg_frame_facts){
        .start = window->start, .end = window->end, .opens_run = window->opens_run, .input_rate = window->input_rate};
    if (p->frames.count == JG_LANES) label_staged_windows(p);
}

static void cut_windows(void *pipeline, const jg_stretch *stretch) {
    jg_motion *p = pipeline;
    learn_calibration(p, stretch);
    jg_cut(&p->framed->cutter, &p->framed->framing, stretch, stretch->count < JG_STILL_FRAME, stage_window, p);
}

static int newest_is_heavy(const jg_motion_state *s) {
    double squares = 0;
    for (int axis = 0; axis < 3; axis++) {
        double g = s->stream.resampler.value[axis] * s->calibration.gain[axis] + s->calibration.offset[axis];
        squares += g * g;
    }
    return squares > JG_HEAVY_G * JG_HEAVY_G;
}

/* Each slice is checked just before it is used, so that the samples come from memory once. Returns 0 at a bad one. */
static int consume(jg_motion *p, const jg_motion_input *input, jg_stretch_sink *stage) {
    jg_motion_stream *stream = &p->state.stream;
    int is_even = !input->t && p->even && (stream->even || !stream->resampler.running);
    double counted[JG_SLICE];
    for (size_t first = 0; first < input->count; first += JG_SLICE) {
        size_t n = jg_min(input->count - first, JG_SLICE);
        const float *xyz = input->xyz + 3 * first;
        if (is_even) {
            if (!p->kernels->all_within(xyz, 3 * n, JG_LARGEST_SAMPLE)) return 0;
            jg_motion_stream_push_even(stream, p->even, xyz, p->counted + first, n, stage, p);
            continue;
        }
        const double *t = input->t ? input->t + first : counted;
        if (!input->t) p->kernels->count_times(p->counted + first, 1 / p->rate, n, counted);
        if (!jg_motion_stream_accepts(stream, xyz, t, n, !input->t)) return 0;
        jg_motion_stream_push(stream, xyz, t, n, stage, p);
    }
    return 1;
}

static void end_stream(jg_motion *p) {
    size_t first_new = p->out.rows->count;
    jg_smoother_flush(&p->state.smoother, &p->smoothing, p->out.rows);
    show_rows_to_gate(p, first_new);
    if (p->out.steps) jg_gate_pass(&p->state.gate, &(jg_step_rows){0}, 1, p->out.steps);
}

#ifdef JG_SMALL
/* With no room for a copy, all the samples are checked first. A stream that is not in g has had no ordinary frame,
 * so little is lost when it starts afresh. */
static bool prepare_undo(jg_motion *p, const jg_motion_input *input) {
    return jg_motion_stream_check(&p->state.stream, input->xyz, input->t, input->count, NULL);
}

static void undo(jg_motion *p) {
    jg_motion_reset(p);
    p->frames.count = 0;
}
#else
static bool prepare_undo(jg_motion *p, const jg_motion_input *input) {
    (void)input;
    p->before = p->state;
    if (p->framed) p->framed->before = p->framed->cutter;
    return true;
}

static void undo(jg_motion *p) {
    p->state = p->before;
    if (p->framed) p->framed->cutter = p->framed->before;
    p->frames.count = 0;
}
#endif

jg_status jg_motion_run(jg_motion *p, const jg_motion_input *input, int last, const jg_motion_results *out) {
    int has_slices = input->count > JG_SLICE;
    int may_fail_late = has_slices || !p->state.ranges.ordinary; /* that is, after it has had an effect */
    if (may_fail_late && !prepare_undo(p, input)) return JG_BAD_SAMPLES;
    uint64_t mode = jg_flush_denormals();
    jg_stretch_sink *stage = p->framed ? cut_windows : stage_frame;
    p->out = *out;
    int is_valid = consume(p, input, stage);
    if (is_valid) {
        if (last) jg_motion_stream_end_run(&p->state.stream, stage, p);
        if (p->framed) label_staged_windows(p);
        else label_staged_frames(p);
        if (last) end_stream(p);
    }
    jg_float_mode_restore(mode);
    if (!is_valid) {
        if (has_slices) undo(p);
        return JG_BAD_SAMPLES;
    }
    if (!jg_stream_is_not_in_g(&p->state.ranges, last)) {
        if (!out->steps) { /* whoever wants steps again starts afresh */
            p->state.steps.state.samples = 0;
            empty_gate(&p->state.gate);
        }
        return JG_OK;
    }
    undo(p);
    jg_motion_stream_catch_up(&p->state.stream);
    /* Earlier, smaller pushes may have begun the bad frame. */
    if (last || newest_is_heavy(&p->state)) p->state.stream.resampler.running = 0;
    return JG_NOT_IN_G;
}
