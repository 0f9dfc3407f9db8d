/* The constructors that use the heap, apart so that a program without one need not link them. */
#include "common/heap.h"
#include "jigsaw.h"

jg_sound *jg_sound_create(const jg_model *model, const jg_sound_settings *settings, jg_error *error) {
    size_t size = jg_sound_size(model, settings);
    void *memory = jg_alloc_object(size);
    return jg_keep_object(memory, jg_sound_init(memory, size, model, settings, error));
}

void jg_sound_destroy(jg_sound *sound) { jg_free(sound); }
