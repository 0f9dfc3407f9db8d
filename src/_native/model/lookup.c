#include "model/lookup.h"

#include <math.h>
#include <string.h>

#define LARGEST_WEIGHT 1e15f

bool jg_has(const jg_lookup *in, const char *name) {
    jg_record record;
    return jg_records_find(in->records, in->prefix, name, &record);
}

static bool find(const jg_lookup *in, const char *name, jg_record_type type, jg_record *record) {
    if (!jg_records_find(in->records, in->prefix, name, record))
        return JG_REFUSE(in, "the array '%s' is missing", name);
    if (record->type == (uint32_t)type) return true;
    return JG_REFUSE(in, "the array '%s' %s", name, type == JG_INTS ? "must hold integers" : "has the wrong type");
}

static bool has_shape(const jg_record *record, size_t rank, size_t *shape) {
    if (record->rank != rank || !record->count) return false;
    for (size_t i = 0; i < rank; i++) {
        if (shape[i] != JG_ANY_SIDE && shape[i] != record->shape[i]) return false;
        shape[i] = record->shape[i];
    }
    return true;
}

static bool is_moderate(const jg_record *record) {
    if (record->type != JG_FLOATS && record->type != JG_PADDED) return true;
    const float *x = record->values;
    int all = 1;
    for (size_t i = 0; i < record->count; i++) all &= fabsf(x[i]) <= LARGEST_WEIGHT;
    return all;
}

const void *jg_find_array(const jg_lookup *in, const char *name, jg_record_type type, size_t rank, size_t *shape) {
    jg_record record;
    bool fits = find(in, name, type, &record) &&
                (has_shape(&record, rank, shape) || JG_REFUSE(in, "the array '%s' has the wrong shape", name)) &&
                (is_moderate(&record) || JG_REFUSE(in, "the array '%s' holds NaN or a huge value", name));
    return fits ? record.values : NULL;
}

const void *jg_find_vector(const jg_lookup *in, const char *name, jg_record_type type, size_t length) {
    return jg_find_array(in, name, type, 1, &length);
}

const char *jg_find_texts(const jg_lookup *in, const char *name, size_t *count) {
    jg_record record;
    if (!find(in, name, JG_TEXTS, &record)) return NULL;
    *count = jg_count_texts(&record);
    return *count || JG_REFUSE(in, "the list '%s' is empty", name) ? record.values : NULL;
}

bool jg_find_number(const jg_lookup *in, const char *name, double low, double high, double *value) {
    const double *found = jg_find_array(in, name, JG_DOUBLES, 0, NULL);
    if (!found) return false;
    *value = *found;
    return (*value >= low && *value <= high) ||
           JG_REFUSE(in, "%s must be from %g to %g, got %g", name, low, high, *value);
}

bool jg_find_size(const jg_lookup *in, const char *name, size_t most, size_t *value) {
    double number;
    if (!jg_find_number(in, name, 0, (double)most, &number)) return false;
    *value = (size_t)number;
    return (double)*value == number || JG_REFUSE(in, "%s must be a whole number", name);
}

bool jg_find_choice(const jg_lookup *in, const char *name, const char *const *choices, int count, int *choice) {
    size_t texts;
    const char *text = jg_find_texts(in, name, &texts);
    if (!text) return false;
    for (*choice = 0; *choice < count; ++*choice)
        if (!strcmp(text, choices[*choice])) return true;
    return JG_REFUSE(in, "the %s '%.40s' is not known", name, text);
}
