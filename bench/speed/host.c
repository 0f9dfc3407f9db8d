/* A host of the C library, for instructions.py: host KIND RATE CHUNK <samples. It pushes CHUNK samples at a time.
 * For the kind "sound" they are int16. For "timed", "even" and "steps" they are all the times, and then all the xyz. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <jigsaw.h>

enum { MOST_BYTES = 1 << 24, ROOM = 1 << 15 };

static double input[MOST_BYTES / sizeof(double)];
static double start[ROOM], end[ROOM], step_time[ROOM];
static int32_t code[ROOM];
static float confidence[ROOM], cadence[ROOM];
static jg_rows rows = {.start = start, .end = end, .code = code, .confidence = confidence, .capacity = ROOM};
static jg_error error;

static void require(bool holds) {
    if (holds) return;
    fprintf(stderr, "host: %s\n", error.message);
    exit(1);
}

static jg_model *shipped(const char *name) {
    jg_model *model = jg_model_create(jg_shipped_model(name), NULL, &error);
    require(model);
    return model;
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Callgrind counts from one call of getppid to the next. */
static void push_sound(double rate, size_t chunk, size_t count) {
    jg_sound_settings settings = jg_sound_defaults();
    settings.rate_hz = rate;
    jg_sound *sound = jg_sound_create(shipped("sound-default"), &settings, &error);
    require(sound);
    jg_sound_results results = {.rows = &rows};
    getppid();
    for (size_t at = 0; at < count; at += chunk) {
        jg_pcm samples = {(const int16_t *)input + at, least(chunk, count - at), .channels = 1, .is_int16 = true};
        require(jg_sound_push(sound, samples, &results, &error) == JG_OK);
    }
    getppid();
}

static void push_motion(const char *kind, double rate, size_t chunk, size_t count) {
    bool is_even = !strcmp(kind, "even");
    jg_motion_settings settings = jg_motion_defaults();
    settings.rate_hz = is_even ? rate : 0;
    jg_motion *motion = jg_motion_create(shipped("motion-default"), &settings, &error);
    require(motion);
    jg_step_rows steps = {.time = step_time, .cadence = cadence, .capacity = ROOM};
    jg_motion_results results = {.rows = &rows, .steps = strcmp(kind, "steps") ? NULL : &steps};
    const float *xyz = (const float *)(input + count);
    getppid();
    for (size_t at = 0; at < count; at += chunk) {
        const double *t = is_even ? NULL : input + at;
        require(jg_motion_push(motion, xyz + 3 * at, t, least(chunk, count - at), &results, &error) == JG_OK);
    }
    getppid();
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    size_t bytes = fread(input, 1, sizeof input, stdin);
    double rate = atof(argv[2]);
    size_t chunk = strtoul(argv[3], NULL, 10);
    if (!strcmp(argv[1], "sound")) push_sound(rate, chunk, bytes / sizeof(int16_t));
    else push_motion(argv[1], rate, chunk, bytes / (sizeof(double) + 3 * sizeof(float)));
    return 0;
}
