/* What a loaded model tells of itself. It is apart from the loader, which brings every SIMD path with it. */
#include <string.h>

#include "model/model.h"
#include "model/records.h"

size_t jg_model_code(const jg_model *m, const char *label) {
    size_t code = 0;
    for (const char *own = m->labels; code < m->info.labels && strcmp(own, label); own = jg_next_text(own)) code++;
    return code;
}

jg_model_info jg_model_describe(const jg_model *model) { return model->info; }

const char *jg_model_label(const jg_model *model, int32_t code) {
    if (code < 0 || (size_t)code > model->info.labels) return NULL;
    if ((size_t)code == model->info.labels) return model->info.sensor == JG_SOUND ? "silence" : "extraneous";
    const char *label = model->labels;
    while (code--) label = jg_next_text(label);
    return label;
}
