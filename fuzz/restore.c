/* The C library's saved states. The input's first byte picks a real state, and the rest overwrites parts of it, each
 * as two bytes of place, one of length and the new bytes. A state that is restored is run on. */
#include "library.h"

enum { MOST_BYTES = 1 << 17 };

static struct stream {
    const char *path;
    double rate_hz; /* for motion, 0 gives the samples times */
    jg_model *model;
    jg_motion *motion;
    jg_sound *sound;
    unsigned char saved[MOST_BYTES];
    size_t length;
} streams[] = {
    {.path = "src/jigsaw/models/shipped/motion-default.model"},
    {.path = "src/jigsaw/models/shipped/motion-default.model", .rate_hz = 50},
    {.path = "src/jigsaw/models/shipped/motion-garakani.model"},
    {.path = "tests/models/model-v2-framed.model"},
    {.path = "tests/models/model-v2.model", .rate_hz = 8000},
    {.path = "src/jigsaw/models/shipped/sound-default.model", .rate_hz = 11025},
};
enum { STREAMS = sizeof streams / sizeof *streams };

static void begin(struct stream *s) {
    FILE *file = fopen(s->path, "rb");
    assert(file);
    void *bytes = malloc(1 << 20);
    s->model = jg_model_create((jg_bytes){bytes, fread(bytes, 1, 1 << 20, file)}, NULL, NULL);
    fclose(file);
    jg_motion_settings of_motion = jg_motion_defaults();
    jg_sound_settings of_sound = jg_sound_defaults();
    of_motion.rate_hz = of_sound.rate_hz = s->rate_hz;
    of_motion.auto_calibrate = true;
    s->motion = jg_motion_create(s->model, &of_motion, NULL);
    s->sound = jg_sound_create(s->model, &of_sound, NULL);
    if (s->motion) run_motion(s->motion, s->model, s->rate_hz ? -1 : 0, false);
    else run_sound(s->sound, s->model, false);
    s->length =
        s->motion ? jg_motion_save(s->motion, s->saved, MOST_BYTES) : jg_sound_save(s->sound, s->saved, MOST_BYTES);
}

static void overwrite(unsigned char *state, size_t length, const unsigned char *edit, size_t left) {
    while (left > 3) {
        size_t at = (size_t)(edit[0] | edit[1] << 8) % length, count = 1 + edit[2] % 8u;
        if (count > left - 3) count = left - 3;
        memcpy(state + at, edit + 3, count < length - at ? count : length - at);
        edit += 3 + count;
        left -= 3 + count;
    }
}

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t length) {
    if (!length) return 0;
    if (!noise[0]) make_noise();
    struct stream *s = &streams[data[0] % STREAMS];
    if (!s->model) begin(s);
    unsigned char *state = memcpy(malloc(s->length), s->saved, s->length);
    overwrite(state, s->length, data + 1, length - 1);
    reseal(state, s->length);
    jg_bytes saved = {state, s->length};
    jg_status status = s->motion ? jg_motion_restore(s->motion, saved, NULL) : jg_sound_restore(s->sound, saved, NULL);
    assert(status == JG_OK || length > 4);
    if (s->motion) run_motion(s->motion, s->model, s->rate_hz ? -1 : SAMPLES / 50, true);
    else run_sound(s->sound, s->model, true);
    free(state);
    return 0;
}
