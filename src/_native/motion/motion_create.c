/* The constructors that use the heap, apart so that a program without one need not link them. */
#include "common/heap.h"
#include "jigsaw.h"

jg_motion *jg_motion_create(const jg_model *model, const jg_motion_settings *settings, jg_error *error) {
    size_t size = jg_motion_size(model, settings);
    void *memory = jg_alloc_object(size);
    return jg_keep_object(memory, jg_motion_init(memory, size, model, settings, error));
}

void jg_motion_destroy(jg_motion *motion) { jg_free(motion); }

jg_rates *jg_rates_create(const jg_rates_settings *settings, jg_error *error) {
    size_t size = jg_rates_size(settings);
    void *memory = jg_alloc_object(size);
    return jg_keep_object(memory, jg_rates_init(memory, size, settings, error));
}

void jg_rates_destroy(jg_rates *rates) { jg_free(rates); }
