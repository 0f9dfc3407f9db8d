/* The whole accelerometer pipeline, through the public header. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

enum { RATE = 50, REST_S = 40, WALK_S = 60, SAMPLES = RATE * (REST_S + WALK_S), MOST_STEPS = 2048 };
#define STEP_HZ 1.8

static float xyz[3 * SAMPLES];
static double times[SAMPLES];

typedef struct {
    timeline rows;
    double step_time[MOST_STEPS];
    float cadence[MOST_STEPS];
    size_t steps;
} findings;

/* A phone in a pocket, at rest and then on a walk. */
static void record(void) {
    for (size_t i = 0; i < SAMPLES; i++) {
        times[i] = ((double)i + 0.3 + noise(0.3f)) / RATE;
        double turn = 2 * PI * STEP_HZ * times[i], walks = i >= RATE * REST_S;
        float shake = walks ? 0.04f : 0.004f;
        xyz[3 * i] = (float)(walks * 0.12 * sin(turn / 2)) + noise(shake);
        xyz[3 * i + 1] = (float)(1 + walks * (0.3 * sin(turn) + 0.12 * sin(2 * turn + 1))) + noise(shake);
        xyz[3 * i + 2] = (float)(walks * (0.18 * cos(turn) + 0.08 * sin(3 * turn))) + noise(shake);
    }
}

static jg_status push(jg_motion *motion, const jg_model *model, const double *t, size_t first, size_t count,
                      findings *found, jg_error *error) {
    size_t at = found->steps;
    jg_rows rows = rest_of(&found->rows);
    jg_step_rows steps = {found->step_time + at, found->cadence + at, 0, MOST_STEPS - at};
    jg_motion_results results = {.rows = &rows, .steps = jg_model_describe(model).has_own_windows ? NULL : &steps};
    bool last = first + count == SAMPLES;
    jg_status status = (last ? jg_motion_finish : jg_motion_push)(motion, xyz + 3 * first, t ? t + first : NULL, count,
                                                                  &results, error);
    found->rows.count += rows.count;
    found->steps += steps.count;
    return status;
}

/* Goes on in a pipeline that has seen only the saved bytes. */
static jg_motion *restarted(jg_motion *motion, const jg_model *model, const jg_motion_settings *settings) {
    size_t length = jg_motion_save(motion, NULL, 0);
    void *saved = malloc(length);
    CHECK(jg_motion_save(motion, saved, length) == length);
    jg_motion_destroy(motion);
    motion = jg_motion_create(model, settings, NULL);
    CHECK(jg_motion_restore(motion, (jg_bytes){saved, length}, NULL) == JG_OK);
    free(saved);
    return motion;
}

static void run(const jg_model *model, const double *t, size_t chunk, bool restarts, findings *found) {
    jg_motion_settings settings = jg_motion_defaults();
    settings.rate_hz = t ? 0 : RATE;
    jg_motion *motion = jg_motion_create(model, &settings, NULL);
    memset(found, 0, sizeof *found);
    for (size_t first = 0; first < SAMPLES; first += chunk) {
        CHECK(push(motion, model, t, first, SAMPLES - first < chunk ? SAMPLES - first : chunk, found, NULL) == JG_OK);
        if (restarts) motion = restarted(motion, model, &settings);
    }
    CHECK(jg_motion_report(motion).samples == SAMPLES && !jg_motion_report(motion).streaming);
    jg_motion_destroy(motion);
}

static bool are_the_same(const findings *a, const findings *b) {
    return are_identical(&a->rows, &b->rows) && a->steps == b->steps &&
           !memcmp(a->step_time, b->step_time, a->steps * sizeof(double));
}

static void test_any_chunks_and_restarts_give_one_result(const char *name, const char *simd) {
    static findings whole, other;
    loaded it = load(name, simd);
    for (int timed = 0; timed < 2; timed++) {
        const double *t = timed ? times : NULL;
        run(it.model, t, SAMPLES, false, &whole);
        CHECK(whole.rows.count >= 5);
        run(it.model, t, 3, false, &other);
        CHECK(are_the_same(&whole, &other));
        run(it.model, t, 317, true, &other);
        CHECK(are_the_same(&whole, &other));
        run(it.model, t, 47, true, &other); /* most of these restarts find samples waiting */
        CHECK(are_the_same(&whole, &other));
    }
    unload(it);
}

/* Small pushes wait for the end of their frame. A report must not show it, and no result may come later for it. */
static void test_small_pushes_are_never_behind(const jg_model *model, const double *t) {
    static findings small, large;
    jg_motion_settings settings = jg_motion_defaults();
    settings.rate_hz = RATE;
    jg_motion *live = jg_motion_create(model, &settings, NULL), *at_once = jg_motion_create(model, &settings, NULL);
    memset(&small, 0, sizeof small);
    for (size_t count = 1; count <= 900; count++) {
        jg_motion_reset(at_once);
        memset(&large, 0, sizeof large);
        CHECK(!push(live, model, t, count - 1, 1, &small, NULL) && !push(at_once, model, t, 0, count, &large, NULL));
        jg_motion_progress a = jg_motion_report(live), b = jg_motion_report(at_once);
        CHECK(a.samples == count && a.newest == b.newest && a.gaps == b.gaps);
        CHECK(a.repeated_samples == b.repeated_samples && !memcmp(a.frames, b.frames, sizeof a.frames));
    }
    jg_motion_destroy(live);
    jg_motion_destroy(at_once);
}

static void test_small_pushes_show_repeats_and_gaps_at_once(const jg_model *model) {
    static double uneven[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) uneven[i] = times[i - (i % 37 == 36)] + (i >= 300) * 3 + (i >= 620) * 60;
    test_small_pushes_are_never_behind(model, uneven);
}

static void test_a_walk_is_labelled_and_its_steps_counted(const jg_model *model) {
    static findings found;
    run(model, times, RATE, false, &found);
    CHECK(!strcmp(label_at(model, &found.rows, REST_S / 2), "stationary"));
    CHECK(!strcmp(label_at(model, &found.rows, REST_S + WALK_S / 2), "walking"));
    CHECK_NEAR((double)found.steps, STEP_HZ * WALK_S, 3);
    CHECK_NEAR(found.cadence[found.steps / 2], 60 * STEP_HZ, 3);
}

static void test_a_refused_push_has_no_effect(const jg_model *model) {
    static findings whole, found;
    run(model, times, SAMPLES, false, &whole);
    jg_error error;
    jg_motion_settings settings = jg_motion_defaults();
    size_t size = jg_motion_size(model, &settings);
    char *memory = memset(malloc(size + 3), 0xFF, size + 3);
    jg_motion *motion = jg_motion_init(memory + 3, size, model, &settings, NULL);
    memset(&found, 0, sizeof found);
    CHECK(push(motion, model, times, 0, 900, &found, NULL) == JG_OK);
    CHECK(push(motion, model, times, 900, 100, &found, NULL) == JG_OK); /* these wait */
    float kept = xyz[3 * 1004 + 2];
    xyz[3 * 1004 + 2] = INFINITY;
    CHECK(push(motion, model, times, 1000, 5, &found, &error) && says(&error, JG_BAD_SAMPLES, "xyz[4]"));
    xyz[3 * 1004 + 2] = kept;
    CHECK(push(motion, model, times, 998, 1, &found, &error) && says(&error, JG_BAD_SAMPLES, "backward"));
    kept = xyz[3 * 3500];
    xyz[3 * 3500] = NAN;
    CHECK(push(motion, model, times, 1000, 3000, &found, &error) && says(&error, JG_BAD_SAMPLES, "xyz[2500]"));
    xyz[3 * 3500] = kept;
    CHECK(push(motion, model, times, 900, 10, &found, &error) && says(&error, JG_BAD_SAMPLES, "backward"));
    CHECK(push(motion, model, NULL, 1000, 10, &found, &error) && says(&error, JG_BAD_ARGUMENT, "no times"));
    jg_motion_results no_room = {.rows = &(jg_rows){0}};
    CHECK(jg_motion_push(motion, xyz, times + 1000, 1, &no_room, &error) && says(&error, JG_NO_ROOM, "rows"));
    CHECK(push(motion, model, times, 1000, SAMPLES - 1000, &found, NULL) == JG_OK && are_the_same(&whole, &found));
    free(memory);
}

static void test_settings_are_checked_and_followed(const jg_model *model) {
    static findings found;
    jg_error error;
    jg_motion_settings settings = jg_motion_defaults();
    settings.max_gap_s = 5;
    CHECK(!jg_motion_create(model, &settings, &error) && says(&error, JG_BAD_ARGUMENT, "max_gap_s"));
    settings.max_gap_s = 4;
    settings.gain[0] = settings.gain[1] = settings.gain[2] = 9.8;
    jg_motion *motion = jg_motion_create(model, &settings, NULL);
    jg_motion_capacities room = jg_motion_room(motion, (double[]){0, 4}, 2);
    CHECK(room.rows <= JG_ROOM_FOR_ROWS && room.steps <= JG_ROOM_FOR_STEPS);
    CHECK(push(motion, model, times, 0, 1000, &found, &error) && says(&error, JG_NOT_IN_G, "not in g"));
    jg_motion_destroy(motion);

    settings = jg_motion_defaults();
    motion = jg_motion_create(model, &settings, NULL);
    CHECK(jg_motion_use_stage(motion, 1, &error) && says(&error, JG_BAD_ARGUMENT, "stage"));
    CHECK(jg_motion_set_handled(motion, (double[]){9, 1}, (double[]){10, 2}, 2, &error) == JG_BAD_ARGUMENT);
    const double from = 9, to = 13;
    CHECK(jg_motion_set_handled(motion, &from, &to, 1, NULL) == JG_OK &&
          !push(motion, model, times, 0, 1000, &found, NULL));
    CHECK(jg_motion_report(motion).frames[JG_HANDLED] == 2);
    jg_motion_destroy(motion);
}

static void test_a_state_that_does_not_fit_is_refused(const jg_model *model, const char *simd) {
    static findings found;
    static unsigned char saved[1 << 14];
    jg_error error;
    loaded paper = load("motion-paper", simd);
    jg_motion_settings settings = jg_motion_defaults();
    jg_motion *motion = jg_motion_create(model, &settings, NULL),
              *of_paper = jg_motion_create(paper.model, &settings, NULL);
    settings.max_gap_s = 2;
    jg_motion *patient = jg_motion_create(model, &settings, NULL);
    CHECK(push(motion, model, times, 0, 300, &found, NULL) == JG_OK);
    jg_bytes state = {saved, jg_motion_save(motion, saved, sizeof saved)};
    CHECK(state.length <= sizeof saved);
    CHECK(jg_motion_restore(of_paper, state, &error) && says(&error, JG_BAD_STATE, "another model"));
    CHECK(jg_motion_restore(patient, state, &error) && says(&error, JG_BAD_STATE, "max_gap_s at 1, and it is now 2"));
    saved[state.length / 2] ^= 1;
    CHECK(jg_motion_restore(motion, state, &error) && says(&error, JG_BAD_STATE, "checksum"));
    CHECK(!jg_motion_report(motion).streaming && !jg_motion_report(motion).samples);
    jg_motion_destroy(motion);
    jg_motion_destroy(of_paper);
    jg_motion_destroy(patient);
    unload(paper);
}

void test_public_motion(const char *simd) {
    static const char *const names[] = {"motion-default", "motion-paper",    "motion-paper-gaussian", "motion-yang",
                                        "motion-vo",      "motion-garakani", "linear-motion-default"};
    record();
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        test_any_chunks_and_restarts_give_one_result(names[i], simd);
    loaded it = load("motion-default", simd);
    test_a_walk_is_labelled_and_its_steps_counted(it.model);
    test_small_pushes_are_never_behind(it.model, times);
    test_small_pushes_are_never_behind(it.model, NULL);
    test_small_pushes_show_repeats_and_gaps_at_once(it.model);
    test_a_refused_push_has_no_effect(it.model);
    test_settings_are_checked_and_followed(it.model);
    test_a_state_that_does_not_fit_is_refused(it.model, simd);
    unload(it);
}
