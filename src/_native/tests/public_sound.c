/* The whole microphone pipeline, through the public header. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

enum { SILENCE_S = 3, SECONDS = 8, FASTEST = 48000 };

static float samples[SECONDS * FASTEST];

/* Silence, and then syllables of a vowel whose pitch rises and falls. */
static size_t record(double rate) {
    size_t length = (size_t)(SECONDS * rate);
    double phase = 0, resonance[2][2] = {{0}};
    for (size_t i = 0; i < length; i++) {
        double t = (double)i / rate, syllable = fmax(sin(2 * PI * 3.1 * t) + 0.5, 0);
        phase += (135 + 30 * sin(2 * PI * 0.9 * t)) / rate;
        double value = phase >= 1 ? 0.01 * rate / 8000 : 0; /* the pulse of the glottis */
        phase -= floor(phase);
        for (int formant = 0; formant < 2; formant++) {
            double hz = formant ? 1500 + 500 * sin(2 * PI * 1.3 * t) : 550 + 150 * sin(2 * PI * 2.1 * t);
            double radius = exp(-PI * 110 / rate), turn = 2 * radius * cos(2 * PI * hz / rate),
                   *past = resonance[formant];
            value = (1 - turn + radius * radius) * value + turn * past[0] - radius * radius * past[1];
            past[1] = past[0];
            past[0] = value;
        }
        samples[i] = (t < SILENCE_S ? 0 : (float)(20 * syllable * value)) + noise(2e-4f);
    }
    return length;
}

static jg_status push(jg_sound *sound, size_t first, size_t length, timeline *found, jg_error *error) {
    jg_rows rows = rest_of(found);
    jg_status status =
        jg_sound_push(sound, (jg_pcm){samples + first, length, 1, false}, &(jg_sound_results){.rows = &rows}, error);
    found->count += rows.count;
    return status;
}

static void finish(jg_sound *sound, timeline *found) {
    jg_rows rows = rest_of(found);
    CHECK(jg_sound_finish(sound, &(jg_sound_results){.rows = &rows}, NULL) == JG_OK);
    found->count += rows.count;
}

/* With `restarts`, two pipelines take turns, each going on from the other's saved bytes. */
static void run(const jg_model *model, double rate, size_t length, size_t chunk, bool restarts, timeline *found) {
    static char saved[1 << 17];
    jg_sound_settings settings = jg_sound_defaults();
    settings.rate_hz = rate;
    jg_sound *sound[] = {jg_sound_create(model, &settings, NULL), jg_sound_create(model, &settings, NULL)};
    int turn = 0;
    found->count = 0;
    for (size_t first = 0; first < length; first += chunk) {
        CHECK(push(sound[turn], first, length - first < chunk ? length - first : chunk, found, NULL) == JG_OK);
        if (!restarts) continue;
        jg_bytes state = {saved, jg_sound_save(sound[turn], saved, sizeof saved)};
        turn = !turn;
        CHECK(state.length <= sizeof saved && jg_sound_restore(sound[turn], state, NULL) == JG_OK);
    }
    finish(sound[turn], found);
    CHECK(jg_sound_report(sound[turn]).counts.windows == found->count);
    jg_sound_destroy(sound[0]);
    jg_sound_destroy(sound[1]);
}

static void test_a_voice_is_heard_whatever_the_chunks_and_restarts(const char *name, double rate, const char *simd) {
    static timeline whole, other;
    loaded it = load(name, simd);
    size_t length = record(rate);
    run(it.model, rate, length, length, false, &whole);
    CHECK(!strcmp(label_at(it.model, &whole, 1), "silence"));
    CHECK(!strcmp(label_at(it.model, &whole, 6), "voice"));
    run(it.model, rate, length, length / 29, true, &other);
    CHECK(are_identical(&whole, &other));
    unload(it);
}

static void test_the_microphone_sleeps_in_silence_and_wakes(const jg_model *model) {
    static timeline found;
    jg_sound_settings settings = jg_sound_defaults();
    jg_sound *sound = jg_sound_create(model, &settings, NULL);
    found.count = 0;
    CHECK(jg_sound_sleep_s(sound) == 0 && jg_sound_room(sound, 4 * 8000).rows <= JG_ROOM_FOR_ROWS);
    CHECK(push(sound, 0, 16000, &found, NULL) == JG_OK);
    CHECK_NEAR(jg_sound_sleep_s(sound), 0.936, 1e-6);
    jg_sound_wake(sound);
    CHECK(jg_sound_sleep_s(sound) == 0);
    jg_rows rows = rest_of(&found);
    CHECK(jg_sound_skip(sound, 100, &(jg_sound_results){.rows = &rows}, NULL) == JG_OK && rows.count == 2);
    CHECK(push(sound, 8000 * SILENCE_S, 16000, &found, NULL) == JG_OK && jg_sound_sleep_s(sound) == 0);
    finish(sound, &found);
    CHECK(found.count == 2 && found.start[0] == 102);
    jg_sound_destroy(sound);
}

static void test_a_refused_push_has_no_effect(const jg_model *model, size_t length) {
    static timeline whole, found;
    run(model, 8000, length, length, false, &whole);
    jg_error error;
    jg_sound_settings settings = jg_sound_defaults();
    size_t size = jg_sound_size(model, &settings);
    char *memory = memset(malloc(size), 0xFF, size);
    jg_sound *sound = jg_sound_init(memory, size, model, &settings, NULL);
    found.count = 0;
    CHECK(push(sound, 0, 30000, &found, NULL) == JG_OK);
    float kept = samples[50000];
    samples[50000] = 40;
    CHECK(push(sound, 30000, 30000, &found, &error) && says(&error, JG_BAD_SAMPLES, "sample 20000 is 40"));
    samples[50000] = kept;
    jg_sound_results no_room = {.rows = &(jg_rows){0}};
    CHECK(jg_sound_push(sound, (jg_pcm){samples, 20000, 1, false}, &no_room, &error) &&
          says(&error, JG_NO_ROOM, "rows"));
    CHECK(jg_sound_push(sound, (jg_pcm){samples, 1, 0, false}, &no_room, &error) &&
          says(&error, JG_BAD_ARGUMENT, "channels"));
    CHECK(push(sound, 30000, length - 30000, &found, NULL) == JG_OK);
    finish(sound, &found);
    CHECK(are_identical(&whole, &found));
    settings.rate_hz = 44.1;
    CHECK(!jg_sound_init(memory, size, model, &settings, &error) && says(&error, JG_BAD_ARGUMENT, "rate"));
    free(memory);
}

void test_public_sound(const char *simd) {
    test_a_voice_is_heard_whatever_the_chunks_and_restarts("sound-default", 44100, simd);
    test_a_voice_is_heard_whatever_the_chunks_and_restarts("sound-open", 16000, simd);
    test_a_voice_is_heard_whatever_the_chunks_and_restarts("sound-paper", 8000, simd);
    loaded it = load("sound-default", simd);
    size_t length = record(8000);
    test_the_microphone_sleeps_in_silence_and_wakes(it.model);
    test_a_refused_push_has_no_effect(it.model, length);
    unload(it);
}
