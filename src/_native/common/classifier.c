#include "common/classifier.h"

#include <math.h>
#include <string.h>

#define LARGEST_INPUT 1e15f

void jg_classifier_prepare(const jg_classifier *c, const float *features, float *x) {
    for (size_t i = 0; i < c->inputs; i++) {
        x[i] = features[c->column[i]];
        if (c->logged[i]) x[i] = logf((x[i] > 0 ? x[i] : 0) + 1e-10f);
    }
    for (size_t i = 0; i < c->inputs; i++) {
        float value = (x[i] - c->offset[i]) * c->scale[i];
        x[i] = fabsf(value) < LARGEST_INPUT ? value : 0;
    }
}

static const float *leaf_shares(const jg_classifier *c, const float *x) {
    const jg_tree *tree = &c->tree;
    size_t node = 0;
    while (tree->input[node] >= 0)
        node = (size_t)(x[tree->input[node]] <= tree->threshold[node] ? tree->left[node] : tree->right[node]);
    return tree->share + node * c->outputs;
}

static void log_densities(const jg_classifier *c, const float *x, float *out) {
    const jg_gaussians *g = &c->gaussians;
    (g->full ? c->kernels->full_gaussians : c->kernels->diagonal_gaussians)(x, c->inputs, g->packed, g->width, out);
}

static float largest(const float *x, size_t n) {
    float most = -3e38f;
    for (size_t i = 0; i < n; i++) most = x[i] > most ? x[i] : most;
    return most;
}

/* x has room for whole vectors. */
static void softmax(const jg_classifier *c, float *x, size_t n) {
    float most = largest(x, n), total = 0;
    for (size_t i = 0; i < n; i++) x[i] = x[i] - most > -100 ? x[i] - most : -100;
    for (size_t i = n; i % JG_LANES; i++) x[i] = 0;
    c->kernels->exponentials(x, n);
    for (size_t i = 0; i < n; i++) total += x[i];
    for (size_t i = 0; i < n; i++) x[i] /= total;
}

void jg_mixtures_log_likelihood(const jg_classifier *c, const float *x, float *out) {
    JG_ALIGNED float density[JG_MAX_WIDTH];
    const int32_t *first = c->mixtures.first;
    size_t mixtures = c->outputs - 1;
    log_densities(c, x, density);
    for (size_t m = 0; m < mixtures; m++) {
        out[m] = largest(density + first[m], (size_t)(first[m + 1] - first[m]));
        for (int32_t i = first[m]; i < first[m + 1]; i++) density[i] -= out[m];
    }
    c->kernels->exponentials(density, (size_t)first[mixtures]);
    for (size_t m = 0; m < mixtures; m++) {
        float total = 0;
        for (int32_t i = first[m]; i < first[m + 1]; i++) total += density[i];
        out[m] += logf(total);
    }
}

static void mixture_shares(const jg_classifier *c, const float *x, float *share) {
    size_t mixtures = c->outputs - 1;
    jg_mixtures_log_likelihood(c, x, share);
    size_t best = jg_best(share, mixtures);
    int accepted = share[best] >= c->mixtures.cutoff[best];
    if (accepted) softmax(c, share, mixtures);
    else memset(share, 0, mixtures * sizeof *share);
    share[mixtures] = accepted ? 0 : 1;
}

static void network_shares(const jg_classifier *c, const float *x, float *share) {
    JG_ALIGNED float hidden[2][JG_MAX_WIDTH];
    uint16_t active[JG_MAX_WIDTH];
    const jg_network *net = &c->network;
    size_t count = c->inputs;
    if (c->gaussians.width) {
        log_densities(c, x, hidden[1]);
        c->kernels->exponentials(hidden[1], count = c->gaussians.width);
        x = hidden[1];
    }
    for (size_t i = 0; i < count; i++) active[i] = (uint16_t)i;
    for (size_t layer = 0; layer < net->layers; layer++) {
        int last = layer + 1 == net->layers;
        float *out = last ? share : hidden[layer % 2];
        c->kernels->dense(x, active, count, net->weight[layer], net->bias[layer], net->width[layer], out);
        x = out, count = 0;
        /* Leaving out the neurons that are off is the ReLU, and halves the next layer's work. */
        for (size_t i = 0; !last && i < net->width[layer]; i++) active[count] = (uint16_t)i, count += x[i] > 0;
    }
    softmax(c, share, c->outputs);
}

void jg_classifier_score(const jg_classifier *c, const float *x, float score[JG_MAX_LABELS + 1]) {
    JG_ALIGNED float computed[JG_MAX_OUTPUTS];
    const float *share = computed;
    if (c->kind == JG_TREE) share = leaf_shares(c, x);
    else if (c->kind == JG_MIXTURES) mixture_shares(c, x, computed);
    else network_shares(c, x, computed);
    memset(score, 0, (JG_MAX_LABELS + 1) * sizeof *score);
    for (size_t i = 0; i < c->outputs; i++) score[c->label[i]] += share[i];
}
