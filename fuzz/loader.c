/* The C library's model loader. Each file that loads is run, with each of its stages. */
#include "library.h"

static void run(const jg_model *model) {
    jg_model_info info = jg_model_describe(model);
    jg_motion_settings of_motion = jg_motion_defaults();
    jg_sound_settings of_sound = jg_sound_defaults();
    jg_motion *motion = jg_motion_create(model, &of_motion, NULL);
    jg_sound *sound = jg_sound_create(model, &of_sound, NULL);
    for (size_t stage = 0; motion && stage < info.stages; stage++) {
        jg_motion_use_stage(motion, stage, NULL);
        run_motion(motion, model, 0, true);
    }
    if (sound) run_sound(sound, model, true);
    for (size_t i = 0; (motion || sound) && i < rows.count; i++) assert(confidence[i] >= 0 && confidence[i] <= 1);
    jg_motion_destroy(motion);
    jg_sound_destroy(sound);
}

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t length) {
    if (!noise[0]) make_noise();
    unsigned char *file = memcpy(malloc(length), data, length);
    reseal(file, length);
    jg_error error = {0};
    jg_model *model = jg_model_create((jg_bytes){file, length}, NULL, &error);
    assert(model || (error.status == JG_BAD_MODEL && *error.message));
    if (model) run(model);
    jg_model_destroy(model);
    free(file);
    return 0;
}
