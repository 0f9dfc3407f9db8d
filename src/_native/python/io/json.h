/* json.h: finds where to cut a JSON list between its elements, so that a parser can take many of them at once. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t end;     /* of the whole elements: at the last comma between two, or at the list's closing bracket */
    bool closed;    /* the list ends there */
    size_t deepest; /* nesting within the elements */
} jg_json_cut;

/* text[0..n) starts inside a list, before an element. Nothing is checked but brackets and quotes. */
jg_json_cut jg_json_find_cut(const char *text, size_t n);
