/* Loading models, through the public header. */
#include <stdlib.h>
#include <string.h>

#include "host.h"

static void test_a_compiled_in_model_loads_into_static_memory(const char *simd) {
    static char memory[2048];
    jg_error error;
    jg_bytes file = jg_shipped_model("motion-default");
    size_t size = jg_model_size(file);
    CHECK(file.length > 30000 && size < sizeof memory); /* so the weights stay where they are */
    CHECK(!jg_model_init(memory + 1, size - 1, file, simd, &error) && says(&error, JG_NO_ROOM, "bytes"));
    const jg_model *model = jg_model_init(memory + 1, size, file, simd, &error);
    jg_model_info info = jg_model_describe(model);
    CHECK(info.sensor == JG_MOTION && info.labels == 5 && info.stages == 1 && !info.has_own_windows);
    CHECK(!strcmp(jg_model_label(model, 5), "extraneous") && !jg_model_label(model, 6) && !jg_model_label(model, -1));
    for (int32_t code = 0; code < 5; code++) CHECK(jg_mobility_of(jg_model_label(model, code)) != JG_UNKNOWN);
    CHECK(!jg_shipped_model("motion-other").length);
}

static void test_a_damaged_file_is_refused(const char *simd) {
    jg_error error;
    jg_bytes file = read_shipped("motion-yang");
    unsigned char *byte = (unsigned char *)file.data;
    CHECK(!jg_model_create((jg_bytes){0}, simd, &error) && says(&error, JG_BAD_MODEL, "not a Jigsaw model"));
    CHECK(!jg_model_create(file, "mmx", &error) && says(&error, JG_UNSUPPORTED, "mmx"));
    for (size_t length = 0; length < file.length; length += 173)
        CHECK(!jg_model_create((jg_bytes){byte, length}, simd, NULL));
    unsigned char *shifted = malloc(file.length + 4);
    memcpy(shifted + 4, byte, file.length);
    CHECK(!jg_model_create((jg_bytes){shifted + 4, file.length}, simd, &error) &&
          says(&error, JG_BAD_MODEL, "multiple"));
    byte[file.length / 2] ^= 1;
    CHECK(!jg_model_create(file, simd, &error) && says(&error, JG_BAD_MODEL, "checksum"));
    free(shifted);
    free(byte);
}

static void test_a_model_for_another_sensor_is_refused(const char *simd) {
    jg_error error;
    loaded motion = load("motion-paper", simd), sound = load("sound-paper", simd);
    jg_motion_settings of_motion = jg_motion_defaults();
    jg_sound_settings of_sound = jg_sound_defaults();
    CHECK(!jg_motion_create(sound.model, &of_motion, &error) && says(&error, JG_BAD_MODEL, "a sound model"));
    CHECK(!jg_sound_create(motion.model, &of_sound, &error) && says(&error, JG_BAD_MODEL, "a motion model"));
    CHECK(!jg_motion_create(NULL, &of_motion, &error) && says(&error, JG_BAD_ARGUMENT, "NULL"));
    unload(motion);
    unload(sound);
}

void test_public_models(const char *simd) {
    test_a_compiled_in_model_loads_into_static_memory(simd);
    test_a_damaged_file_is_refused(simd);
    test_a_model_for_another_sensor_is_refused(simd);
}
