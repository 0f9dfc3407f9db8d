/* The constructors that use the heap, apart so that a program without one need not link them. */
#include "common/heap.h"
#include "jigsaw.h"

jg_model *jg_model_create(jg_bytes file, const char *simd, jg_error *error) {
    size_t size = jg_model_size(file);
    void *memory = jg_alloc_object(size);
    return jg_keep_object(memory, jg_model_init(memory, size, file, simd, error));
}

void jg_model_destroy(jg_model *model) { jg_free(model); }
