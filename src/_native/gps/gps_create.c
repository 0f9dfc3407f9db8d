/* The constructors that use the heap, apart so that a program without one need not link them. */
#include "common/heap.h"
#include "jigsaw.h"

jg_gps *jg_gps_create(const jg_gps_settings *settings, jg_error *error) {
    size_t size = jg_gps_size(settings);
    void *memory = jg_alloc_object(size);
    return jg_keep_object(memory, jg_gps_init(memory, size, settings, error));
}

void jg_gps_destroy(jg_gps *gps) { jg_free(gps); }
