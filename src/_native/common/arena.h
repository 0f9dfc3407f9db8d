/* arena.h: lays an object's parts out in one block of the caller's memory.
 *
 * An object's layout runs twice: on an arena of all zeros, which only measures, and then on the opened memory. */
#pragma once
#include "common/error.h"

typedef struct {
    unsigned char *base;
    size_t used;
} jg_arena;

/* A zeroed part that starts on a cache line, or NULL while measuring. */
void *jg_arena_take(jg_arena *arena, size_t bytes);

/* The bytes that hold what was measured, wherever they start. */
size_t jg_arena_size(const jg_arena *measured);

/* Fails unless memory[0..size) holds the `needed` bytes that jg_arena_size gave. */
bool jg_arena_open(jg_arena *arena, void *memory, size_t size, size_t needed, jg_error *error);
