/* The accelerometer's kernels against known signals, plain loops and the portable path. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "motion/stream.h"
#include "simd/dispatch.h"

enum { SAMPLES = 1000, ROOM = 700 };

typedef struct {
    size_t count;
    float xyz[ROOM][3];
} outputs;

static double swing(double t, size_t axis) { return sin(2 * JG_PI * 0.5 * (double)(axis + 1) * t); }

static void collect(void *context, const jg_stretch *stretch) {
    outputs *out = context;
    for (size_t i = 0; i < stretch->count && out->count < ROOM; i++, out->count++)
        for (size_t axis = 0; axis < 3; axis++) out->xyz[out->count][axis] = stretch->axis[axis][i];
}

static outputs resampled(const jg_kernels *k, const float *xyz, const double *t, size_t chunk) {
    jg_motion_stream stream = {.kernels = k, .max_step_s = 1};
    outputs out = {0};
    for (size_t i = 0; i < SAMPLES; i += chunk)
        jg_motion_stream_push(&stream, xyz + 3 * i, t + i, jg_min(chunk, SAMPLES - i), collect, &out);
    jg_motion_stream_end_run(&stream, collect, &out);
    return out;
}

static void resampling_keeps_slow_sines_in_any_chunks(const jg_kernels *k) {
    float xyz[3 * SAMPLES];
    double t[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        t[i] = (double)i / 50 + (i ? noise(0.004f) : 0);
        for (size_t axis = 0; axis < 3; axis++) xyz[3 * i + axis] = (float)swing(t[i], axis);
    }
    outputs whole = resampled(k, xyz, t, SAMPLES), pieces = resampled(k, xyz, t, 7);
    CHECK(whole.count == 640 && pieces.count == 640);
    CHECK(!memcmp(whole.xyz, pieces.xyz, sizeof whole.xyz));
    for (size_t i = 8; i + 8 < whole.count; i++)
        for (size_t axis = 0; axis < 3; axis++)
            CHECK_NEAR(whole.xyz[i][axis], swing((double)i / JG_MOTION_RATE, axis), 0.01);
}

static void a_gap_of_years_only_splits_the_run(const jg_kernels *k) {
    float xyz[3 * SAMPLES] = {0};
    double t[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) t[i] = (double)i / 64 + (i >= SAMPLES / 2) * 1e9;
    CHECK(resampled(k, xyz, t, SAMPLES).count == SAMPLES / 2);
}

static void the_fixed_filter_keeps_them_too(const jg_kernels *k) {
    static jg_even_filter filter;
    float xyz[3 * SAMPLES];
    for (size_t i = 0; i < 3 * SAMPLES; i++) xyz[i] = (float)swing((double)(i / 3) / 50, i % 3);
    CHECK(jg_has_even_filter(50));
    jg_even_filter_init(&filter, 50);
    outputs out[2] = {{0}, {0}};
    for (size_t run = 0; run < 2; run++) {
        jg_motion_stream stream = {.kernels = k, .max_step_s = 1};
        size_t chunk = run ? 7 : SAMPLES;
        for (size_t i = 0; i < SAMPLES; i += chunk)
            jg_motion_stream_push_even(&stream, &filter, xyz + 3 * i, i, jg_min(chunk, SAMPLES - i), collect,
                                       out + run);
        jg_motion_stream_end_run(&stream, collect, out + run);
        CHECK(out[run].count == 640);
    }
    CHECK(!memcmp(out[0].xyz, out[1].xyz, sizeof out[0].xyz));
    for (size_t i = 8; i + 8 < out[0].count; i++)
        for (size_t axis = 0; axis < 3; axis++)
            CHECK_NEAR(out[0].xyz[i][axis], swing((double)i / JG_MOTION_RATE, axis), 0.01);
}

/* Lopsided bouncing, at another pace and in another pose in each lane. The last lane is heavy. */
static void fill_frames(jg_motion_frames *f, int has_gravity) {
    f->count = JG_LANES;
    for (size_t lane = 0; lane < JG_LANES; lane++) {
        float up[3];
        fill_with_noise(up, 3, 1);
        for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
            double phase = 2 * JG_PI * (double)((lane + 4) * i) / JG_MOTION_FRAME;
            double size = (has_gravity + 0.5 * cos(phase) + 0.2 * cos(2 * phase)) * (lane == JG_LANES - 1 ? 9 : 1);
            for (size_t axis = 0; axis < 3; axis++) f->samples[lane][axis][i] = (float)size * up[axis] + noise(0.1f);
        }
    }
}

static void projection_equals_plain_loops(jg_motion_frames *f, size_t lane, const float *projected) {
    double mean[3] = {0}, heavy = 0;
    for (size_t i = 0; i < 3 * JG_MOTION_FRAME; i++) mean[i % 3] += f->samples[lane][i % 3][i / 3] / JG_MOTION_FRAME;
    double weight = hypot(mean[0], hypot(mean[1], mean[2]));
    for (size_t axis = 0; axis < 3; axis++) CHECK_NEAR(f->orientation[lane].mean[axis], mean[axis], 1e-5 * weight);
    for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
        double along = 0, square = 0;
        for (size_t axis = 0; axis < 3; axis++) {
            double a = f->samples[lane][axis][i];
            along += a * mean[axis] / weight;
            square += a * a;
        }
        heavy += square > 16;
        CHECK_NEAR(projected[i], along, 1e-5 * weight);
        CHECK_NEAR(projected[JG_MOTION_FRAME + i], sqrt(square - along * along), 1e-5 * weight);
    }
    CHECK_NEAR(f->orientation[lane].heavy, heavy, 0);
}

static void mean_variance_and_pace_are_right(jg_motion_frames *f, size_t lane, const float *vertical) {
    double mean = 0, square = 0;
    for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
        double v = vertical[i];
        mean += v / JG_MOTION_FRAME;
        square += v * v / JG_MOTION_FRAME;
    }
    CHECK_NEAR(f->feature[lane][JG_PAPER_AT], mean, 1e-5);
    CHECK_NEAR(f->feature[lane][JG_PAPER_AT + 1] / (square - mean * mean), 1, 1e-5);
    CHECK_NEAR(f->feature[lane][JG_PAPER_AT + 3], (double)(lane + 4) * JG_MOTION_RATE / JG_MOTION_FRAME, 0);
}

static void describe(const jg_kernels *k, jg_motion_frames *f, int has_gravity) {
    jg_fft_plan plan;
    jg_fft_plan_init(&plan, JG_MOTION_FRAME);
    k->orient(f, has_gravity);
    k->motion_paper_features(&plan, f);
    k->motion_extended_features(&plan, f);
}

static void features_equal_the_portable_path_s(const jg_kernels *k, int has_gravity) {
    jg_motion_frames f = {0};
    fill_frames(&f, has_gravity);
    jg_motion_frames portable = f;
    describe(k, &f, has_gravity);
    describe(&jg_portable_path, &portable, has_gravity);
    for (size_t lane = 0; lane < JG_LANES; lane++) {
        float projected[2 * JG_MOTION_FRAME];
        k->project(&f, lane, projected);
        if (has_gravity) projection_equals_plain_loops(&f, lane, projected);
        mean_variance_and_pace_are_right(&f, lane, projected);
        for (size_t i = 0; i < JG_CONTEXT_AT; i++)
            CHECK_NEAR(f.feature[lane][i], portable.feature[lane][i], 2e-4 * (1 + fabs(portable.feature[lane][i])));
    }
}

static void a_frame_has_the_same_bits_in_a_batch_of_any_size(const jg_kernels *k, int has_gravity) {
    jg_motion_frames full = {0};
    fill_frames(&full, has_gravity);
    describe(k, &full, has_gravity);
    for (size_t count = 1; count < JG_LANES; count++) {
        jg_motion_frames last = {.count = count};
        size_t skipped = JG_LANES - count;
        memcpy(last.samples, full.samples + skipped, count * sizeof *full.samples);
        describe(k, &last, has_gravity);
        CHECK(!memcmp(last.feature, full.feature + skipped, count * sizeof *full.feature));
    }
}

static void a_fall_is_found_wherever_it_lies(const jg_kernels *k) {
    enum { SHORTEST = 12 };
    static jg_motion_frames f = {.count = 2};
    for (size_t first = 0; first + SHORTEST <= JG_MOTION_FRAME; first++) {
        for (size_t i = 0; i < JG_MOTION_FRAME; i++) {
            f.samples[0][2][i] = i >= first && i < first + SHORTEST ? 0.1f : 1;
            f.samples[1][2][i] = (i + first) % SHORTEST ? 0.1f : 1;
        }
        k->orient(&f, 1);
        CHECK(f.orientation[0].falls && !f.orientation[1].falls);
    }
}

void test_motion(const jg_kernels *k) {
    resampling_keeps_slow_sines_in_any_chunks(k);
    a_gap_of_years_only_splits_the_run(k);
    the_fixed_filter_keeps_them_too(k);
    a_fall_is_found_wherever_it_lies(k);
    for (int has_gravity = 0; has_gravity < 2; has_gravity++) {
        features_equal_the_portable_path_s(k, has_gravity);
        a_frame_has_the_same_bits_in_a_batch_of_any_size(k, has_gravity);
    }
}
