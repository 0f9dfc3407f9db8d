/* lookup.h: finds the records of one part of a model, and checks their types and shapes. */
#pragma once
#include "model/records.h"

#define JG_ANY_SIDE 0 /* in a shape: any length but 0, which is then filled in */

typedef struct {
    jg_bytes records;
    const char *prefix;
    jg_error *error;
} jg_lookup;

/* Records a fault of the model and is false. */
#define JG_REFUSE(lookup, ...) jg_fail((lookup)->error, JG_BAD_MODEL, __VA_ARGS__)

bool jg_has(const jg_lookup *in, const char *name);

/* Each returns NULL or false if it fails. Floats are neither NaN nor huge. */
const void *jg_find_array(const jg_lookup *in, const char *name, jg_record_type type, size_t rank, size_t *shape);
const void *jg_find_vector(const jg_lookup *in, const char *name, jg_record_type type, size_t length);
const char *jg_find_texts(const jg_lookup *in, const char *name, size_t *count);
bool jg_find_number(const jg_lookup *in, const char *name, double low, double high, double *value);
bool jg_find_size(const jg_lookup *in, const char *name, size_t most, size_t *value);

/* Which of the `count` choices the text is. */
bool jg_find_choice(const jg_lookup *in, const char *name, const char *const *choices, int count, int *choice);
