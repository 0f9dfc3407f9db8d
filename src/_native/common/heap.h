/* heap.h: the library's only use of the heap. A program that calls no jg_X_create links none of it. */
#pragma once
#include <stddef.h>

/* Zeroed memory on a cache line, or NULL. Release it with jg_free. */
void *jg_alloc(size_t bytes);
void jg_free(void *memory);

/* Memory for jg_X_init, or NULL. An arena starts at the first cache line after the start of its memory, and an object
 * starts its arena, so jg_free(object) releases it. */
void *jg_alloc_object(size_t bytes);

/* Returns `object`, having released its memory if that is NULL. */
void *jg_keep_object(void *memory, void *object);
