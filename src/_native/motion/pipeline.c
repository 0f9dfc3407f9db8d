#include "motion/pipeline.h"

#include <math.h>
#include <string.h>

#define LARGEST_G 256.0f /* past any phone's range; a glitch is clipped to it so that its powers stay finite */

void jg_motion_reset(jg_motion_pipeline *p) {
    jg_motion_state *s = &p->state;
    s->stream = (jg_motion_stream){.kernels = p->kernels, .max_step_s = p->max_step_s};
    s->poses.stillness = p->stillness, s->poses.count = 0;
    s->calibration = p->given;
    s->smoother.pushed = s->smoother.emitted = 0;
    memset(s->verdicts, 0, sizeof s->verdicts);
}

static void record(jg_motion_pipeline *p, size_t lane, jg_verdict verdict, const float *features, const float *score) {
    jg_motion_tap *tap = p->tap;
    size_t at = tap->count++, labels = p->smoothing.labels;
    if (at >= tap->capacity) return;
    tap->start[at] = p->facts[lane].start;
    tap->verdict[at] = (int32_t)verdict;
    jg_take_projected(&p->frames, lane, tap->projected + at * 2 * JG_MOTION_FRAME);
    memcpy(tap->features + at * JG_MOTION_FEATURES, features, JG_MOTION_FEATURES * sizeof *features);
    for (size_t i = 0; i < labels; i++) tap->scores[at * labels + i] = score ? score[i] : NAN;
}

static void label_frame(jg_motion_pipeline *p, size_t lane) {
    jg_frame_facts *facts = &p->facts[lane];
    float features[JG_MOTION_FEATURES], x[JG_MAX_INPUTS], score[JG_MAX_LABELS + 1], turn;
    p->saw_heavy |= jg_is_heavy(&p->frames, lane);
    jg_take_lane(p->frames.mean, 3, lane, facts->gravity);
    jg_verdict verdict = jg_admit(&p->rules, facts, p->state.last_gravity, &turn);
    p->state.verdicts[verdict]++;
    jg_take_lane(p->frames.feature, JG_CONTEXT_AT, lane, features);
    features[JG_CONTEXT_AT] = log2f(turn + 1e-3f);
    features[JG_CONTEXT_AT + 1] = facts->input_rate < JG_MOTION_RATE ? facts->input_rate : JG_MOTION_RATE;
    const float *scored = verdict == JG_ADMITTED ? score : NULL;
    if (scored) {
        jg_classifier_prepare(p->classifier, features, x);
        jg_classifier_score(p->classifier, x, score);
    }
    if (p->tap) record(p, lane, verdict, features, scored);
    double end = facts->start + (double)JG_MOTION_FRAME / JG_MOTION_RATE;
    jg_smoother_push(&p->state.smoother, &p->smoothing, facts->start, end, scored, p->rows);
}

static void label_staged(jg_motion_pipeline *p) {
    if (!p->staged_count) return;
    const float *row[JG_LANES];
    jg_point_lanes(row, (const float *)p->staged, 3 * JG_MOTION_FRAME, p->staged_count);
    p->kernels->to_lanes(row, 3 * JG_MOTION_FRAME, p->frames.raw);
    p->frames.sample_step = 1, p->frames.axis_step = JG_MOTION_FRAME;
    unsigned wanted = p->tap ? JG_WANT_PAPER | JG_WANT_EXTENDED : p->wanted;
    jg_motion_describe(p->kernels, &p->plan, p->rules.has_gravity, wanted, &p->frames);
    for (size_t lane = 0; lane < p->staged_count; lane++) label_frame(p, lane);
    p->staged_count = 0;
}

static void normalise(const float *restrict in, float gain, float offset, float *restrict out) {
    for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
        float g = in[i] * gain + offset;
        out[i] = fabsf(g) < LARGEST_G ? g : copysignf(LARGEST_G, g);
    }
}

static void stage(void *pipeline, const jg_stretch *stretch) {
    jg_motion_pipeline *p = pipeline;
    jg_calibration *calibration = &p->state.calibration;
    if (p->stillness > 0 && jg_poses_observe(&p->state.poses, stretch))
        jg_calibration_fit(&p->state.poses, calibration);
    if (stretch->count < JG_MOTION_FRAME) return;
    for (size_t axis = 0; axis < 3; axis++)
        normalise(stretch->axis[axis], (float)calibration->gain[axis], (float)calibration->offset[axis],
                  p->staged[p->staged_count] + axis * JG_MOTION_FRAME);
    p->facts[p->staged_count++] = (jg_frame_facts){stretch->start, stretch->opens_run, stretch->input_rate, {0}};
    if (p->staged_count == JG_LANES) label_staged(p);
}

static int newest_is_heavy(const jg_motion_state *s) {
    double squares = 0;
    for (int axis = 0; axis < 3; axis++) {
        double g = s->stream.resampler.value[axis] * s->calibration.gain[axis] + s->calibration.offset[axis];
        squares += g * g;
    }
    return squares > 16;
}

int jg_motion_push(jg_motion_pipeline *p, const float *xyz, const double *t, size_t n, int last, jg_rows *rows,
                   jg_motion_tap *tap) {
    uint64_t mode = jg_flush_denormals();
    p->before = p->state;
    p->rows = rows, p->tap = tap, p->saw_heavy = 0;
    jg_motion_stream_push(&p->state.stream, xyz, t, n, stage, p);
    if (last) jg_motion_stream_end_run(&p->state.stream, stage, p);
    label_staged(p);
    if (last) jg_smoother_flush(&p->state.smoother, &p->smoothing, rows);
    jg_float_mode_restore(mode);
    if (!p->saw_heavy) return 0;
    p->state = p->before;
    /* Earlier, smaller pushes may have begun the bad frame. */
    if (last || newest_is_heavy(&p->state)) p->state.stream.resampler.running = 0;
    return -1;
}
