/* The C library as pipelines.js calls it: numbers in, and one call out for each result, so that JavaScript knows no
 * struct's layout. An instance holds one pipeline. A call that can fail returns the message, or NULL. */
#include <stdlib.h>

#include <jigsaw.h>

#define EXPORT(name) __attribute__((export_name(#name))) name
#define IMPORT(name) __attribute__((import_module("results"), import_name(#name))) name

void IMPORT(on_row)(double start, double end, const char *label, float confidence);
void IMPORT(on_frame)(double start, double end, const char *label, float confidence);
void IMPORT(on_step)(double time, float cadence);

static jg_error error;
static jg_model *model;
static jg_motion *motion;
static jg_sound *sound;

/* What one call borrows. */
static void *borrowed[16];
static size_t borrowed_count;

void *EXPORT(borrow)(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory) __builtin_trap();
    return borrowed[borrowed_count++] = memory;
}

static const char *end_call(jg_status status) {
    while (borrowed_count) free(borrowed[--borrowed_count]);
    return status == JG_OK ? NULL : error.message;
}

/* The model's file is used in place, so it is never given back. */
static bool load_model(const void *file, size_t length) {
    borrowed_count = 0;
    model = jg_model_create((jg_bytes){file, length}, NULL, &error);
    return model != NULL;
}

const char *EXPORT(open_motion)(const void *file, size_t length) {
    jg_motion_settings settings = jg_motion_defaults();
    if (load_model(file, length)) motion = jg_motion_create(model, &settings, &error);
    return motion ? NULL : error.message;
}

const char *EXPORT(open_sound)(const void *file, size_t length, double rate_hz) {
    jg_sound_settings settings = jg_sound_defaults();
    settings.rate_hz = rate_hz;
    if (load_model(file, length)) sound = jg_sound_create(model, &settings, &error);
    return sound ? NULL : error.message;
}

static jg_rows borrow_rows(size_t capacity) {
    return (jg_rows){.start = borrow(capacity, sizeof(double)),
                     .end = borrow(capacity, sizeof(double)),
                     .code = borrow(capacity, sizeof(int32_t)),
                     .confidence = borrow(capacity, sizeof(float)),
                     .capacity = capacity};
}

static jg_frame_rows borrow_frames(size_t capacity) {
    return (jg_frame_rows){.start = borrow(capacity, sizeof(double)),
                           .end = borrow(capacity, sizeof(double)),
                           .verdict = borrow(capacity, sizeof(int32_t)),
                           .code = borrow(capacity, sizeof(int32_t)),
                           .confidence = borrow(capacity, sizeof(float)),
                           .scores = borrow(capacity, (jg_model_describe(model).labels + 1) * sizeof(float)),
                           .capacity = capacity};
}

static void give_rows(const jg_rows *rows) {
    for (size_t i = 0; i < rows->count; i++)
        on_row(rows->start[i], rows->end[i], jg_model_label(model, rows->code[i]), rows->confidence[i]);
}

const char *EXPORT(push_motion)(const float *xyz, const double *t, size_t count, bool is_last) {
    jg_motion_capacities room = jg_motion_room(motion, t, count);
    jg_rows rows = borrow_rows(room.rows);
    jg_frame_rows frames = borrow_frames(room.frames);
    jg_step_rows steps = {.time = borrow(room.steps, sizeof(double)),
                          .cadence = borrow(room.steps, sizeof(float)),
                          .capacity = room.steps};
    jg_motion_results results = {.rows = &rows, .steps = &steps, .frames = &frames};
    jg_status status = (is_last ? jg_motion_finish : jg_motion_push)(motion, xyz, t, count, &results, &error);
    give_rows(&rows);
    for (size_t i = 0; i < frames.count; i++)
        on_frame(frames.start[i], frames.end[i], jg_model_label(model, frames.code[i]), frames.confidence[i]);
    for (size_t i = 0; i < steps.count; i++) on_step(steps.time[i], steps.cadence[i]);
    return end_call(status);
}

const char *EXPORT(push_sound)(const float *samples, size_t length, bool is_last) {
    jg_rows rows = borrow_rows(jg_sound_room(sound, length).rows);
    jg_sound_results results = {.rows = &rows};
    jg_pcm pcm = {.values = samples, .length = length, .channels = 1};
    jg_status status = is_last ? jg_sound_finish(sound, &results, &error) : jg_sound_push(sound, pcm, &results, &error);
    give_rows(&rows);
    return end_call(status);
}
