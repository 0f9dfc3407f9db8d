/* stage.h: reads one classifier from a model's records, and checks every size and index that its kernels trust. */
#pragma once
#include "common/arena.h"
#include "common/classifier.h"

#define JG_MAX_STAGES 16

/* The columns of a row of features. */
typedef struct {
    const char *const *name;
    size_t count;
} jg_feature_names;

/* Whether the records, which have passed jg_records_check, hold a stage of this number. */
bool jg_has_stage(jg_bytes records, size_t number);

/* Fills all of `c` but its kernels. Trees and networks stay in the records; Gaussians are packed into the arena.
 * If the features have no names, the inputs are not looked for, and the classifier is only checked. */
bool jg_read_stage(jg_bytes records, size_t number, size_t labels, jg_feature_names features, jg_arena *arena,
                   jg_classifier *c, jg_error *error);

/* The place of `name`, or `count` if it has none. The search starts at `hint`. */
size_t jg_feature_column(jg_feature_names features, const char *name, size_t hint);
