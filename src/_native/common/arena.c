#include "common/arena.h"

#include <string.h>

#include "common/base.h"

static size_t whole_lines(size_t bytes) { return (bytes + JG_CACHE_LINE - 1) / JG_CACHE_LINE * JG_CACHE_LINE; }

void *jg_arena_take(jg_arena *arena, size_t bytes) {
    size_t at = arena->used;
    arena->used += whole_lines(bytes);
    return arena->base ? memset(arena->base + at, 0, bytes) : NULL;
}

size_t jg_arena_size(const jg_arena *measured) { return measured->used + JG_CACHE_LINE; }

bool jg_arena_open(jg_arena *arena, void *memory, size_t size, size_t needed, jg_error *error) {
    if (!memory || size < needed)
        return jg_fail(error, JG_NO_ROOM, "this needs %lu bytes of memory, and got %lu", (unsigned long)needed,
                       (unsigned long)(memory ? size : 0));
    *arena = (jg_arena){(unsigned char *)memory + JG_CACHE_LINE - (uintptr_t)memory % JG_CACHE_LINE, 0};
    return true;
}
