#include "common/heap.h"

#include <stdlib.h>

#include "common/base.h"

/* Notes, in the byte before the block's first cache line, how far in that line starts. */
static unsigned char *mark(unsigned char *block) {
    unsigned char shift = (unsigned char)(JG_CACHE_LINE - (uintptr_t)block % JG_CACHE_LINE);
    block[shift - 1] = shift;
    return block + shift;
}

void *jg_alloc(size_t bytes) {
    unsigned char *block = calloc(1, bytes + JG_CACHE_LINE);
    return block ? mark(block) : NULL;
}

void jg_free(void *memory) {
    unsigned char *aligned = memory;
    if (aligned) free(aligned - aligned[-1]);
}

void *jg_alloc_object(size_t bytes) { return malloc(bytes); }

void *jg_keep_object(void *memory, void *object) {
    if (object) mark(memory);
    else free(memory);
    return object;
}
