/* host.h: what the tests of the public header share. They see nothing else of the library. */
#pragma once
#include "check.h"
#include "jigsaw.h"

#define PI 3.14159265358979323846
enum { MOST_ROWS = 256 };

/* A shipped model on one SIMD path, with its file. */
typedef struct {
    jg_bytes file;
    jg_model *model;
} loaded;

jg_bytes read_shipped(const char *name);
loaded load(const char *name, const char *simd);
void unload(loaded it);

/* The rows of a whole stream. */
typedef struct {
    double start[MOST_ROWS], end[MOST_ROWS];
    int32_t code[MOST_ROWS];
    float confidence[MOST_ROWS];
    size_t count;
} timeline;

/* Room for more rows at its end. */
jg_rows rest_of(timeline *rows);
bool are_identical(const timeline *a, const timeline *b);

/* The label of the row that holds this time, or "" if none does. */
const char *label_at(const jg_model *model, const timeline *rows, double time);

/* Whether the error has this status, and these words in its message. */
bool says(const jg_error *error, jg_status status, const char *words);
