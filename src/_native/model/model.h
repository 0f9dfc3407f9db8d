/* model.h: a loaded model, as the pipelines read it. It never changes, and points into its file. */
#pragma once
#include "model/stage.h"

#define JG_MODEL_VERSION 2
#define JG_LARGEST_MODEL ((size_t)256 << 20) /* bytes */

struct jg_model {
    jg_model_info info;
    const jg_kernels *kernels;
    uint32_t checksum;
    const char *labels; /* one after another */
    const jg_classifier *stage;
    jg_smoothing smoothing;
    bool knows_other;   /* whether its "none of mine" means movement of another kind */
    jg_framing framing; /* if it has windows of its own */
    double max_turn_g, similarity;
    bool quick_filter;
};

/* The code of a label, or `labels` if the model has no such label. */
size_t jg_model_code(const jg_model *model, const char *label);
