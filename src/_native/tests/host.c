#include "host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_FILE = 1 << 20 };

static void give_up(const char *name, const char *why) {
    printf("%s: %s\n", name, why);
    exit(1);
}

jg_bytes read_shipped(const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.model", SHIPPED_MODELS, name);
    FILE *file = fopen(path, "rb");
    if (!file) give_up(path, "cannot be read");
    void *data = malloc(LARGEST_FILE);
    size_t length = fread(data, 1, LARGEST_FILE, file);
    fclose(file);
    return (jg_bytes){realloc(data, length), length};
}

loaded load(const char *name, const char *simd) {
    jg_error error;
    jg_bytes file = read_shipped(name);
    jg_model *model = jg_model_create(file, simd, &error);
    if (!model) give_up(name, error.message);
    return (loaded){file, model};
}

void unload(loaded it) {
    jg_model_destroy(it.model);
    free((void *)it.file.data);
}

jg_rows rest_of(timeline *rows) {
    size_t at = rows->count;
    return (jg_rows){
        rows->start + at, rows->end + at, rows->code + at, rows->confidence + at, 0, MOST_ROWS - at, NULL, NULL};
}

bool are_identical(const timeline *a, const timeline *b) {
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = a->start[i] == b->start[i] && a->end[i] == b->end[i] && a->code[i] == b->code[i] &&
               a->confidence[i] == b->confidence[i];
    return same;
}

const char *label_at(const jg_model *model, const timeline *rows, double time) {
    for (size_t i = 0; i < rows->count; i++)
        if (rows->start[i] <= time && time < rows->end[i]) return jg_model_label(model, rows->code[i]);
    return "";
}

bool says(const jg_error *error, jg_status status, const char *words) {
    if (error->status == status && strstr(error->message, words)) return true;
    printf("the error is %d: %s\n", error->status, error->message);
    return false;
}
