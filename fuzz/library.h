/* What the targets of the C library share: a second of noise, and somewhere for results to go. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/checksum.h"
#include "jigsaw.h"

enum { SAMPLES = 700, SOUND = 12000, ROOM = 4096 };

static float noise[SOUND];
static double start[ROOM], end[ROOM], step_time[ROOM];
static int32_t code[ROOM];
static float confidence[ROOM], cadence[ROOM];
static jg_rows rows = {.start = start, .end = end, .code = code, .confidence = confidence, .capacity = ROOM};
static jg_step_rows steps = {.time = step_time, .cadence = cadence, .capacity = ROOM};

static void make_noise(void) {
    for (size_t i = 0; i < SOUND; i++) noise[i] = (float)rand() / (float)RAND_MAX;
}

/* Mends the checksum at the end, as someone who crafts a file would. */
static void reseal(unsigned char *bytes, size_t length) {
    if (length < 4) return;
    uint32_t checksum = jg_crc32(0, bytes, length - 4);
    memcpy(bytes + length - 4, &checksum, 4);
}

static void check_rows(const jg_model *model) {
    assert(rows.count <= ROOM && steps.count <= ROOM);
    for (size_t i = 0; i < rows.count; i++) assert(jg_model_label(model, code[i]));
}

/* Pushes 14 s at 50 Hz. If `from_s` is negative, the samples have no times. */
static void run_motion(jg_motion *motion, const jg_model *model, double from_s, bool last) {
    double t[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) t[i] = from_s + (double)i / 50;
    jg_motion_results results = {.rows = &rows, .steps = jg_model_describe(model).has_own_windows ? NULL : &steps};
    (last ? jg_motion_finish : jg_motion_push)(motion, noise, from_s < 0 ? NULL : t, SAMPLES, &results, NULL);
    check_rows(model);
}

static void run_sound(jg_sound *sound, const jg_model *model, bool last) {
    jg_sound_results results = {.rows = &rows};
    jg_sound_push(sound, (jg_pcm){noise, SOUND, 1, false}, &results, NULL);
    check_rows(model);
    if (last) jg_sound_finish(sound, &results, NULL);
    check_rows(model);
}
