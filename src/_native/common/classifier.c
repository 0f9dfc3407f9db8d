#include "common/classifier.h"

#include <math.h>
#include <string.h>

#define LARGEST_INPUT 1e15f
enum { WIDEST_FOR_ROWS = 160 };

void jg_classifier_prepare(const jg_classifier *c, const float *features, float *x) {
    for (size_t i = 0; i < c->inputs; i += c->column[i].run)
        memcpy(x + i, features + c->column[i].at, c->column[i].run * sizeof *x);
    for (size_t i = 0; c->any_logged && i < c->inputs; i++)
        if (c->logged[i]) x[i] = logf((x[i] > 0 ? x[i] : 0) + 1e-10f);
    c->kernels->standardise(x, c->offset, c->scale, c->inputs, LARGEST_INPUT);
}

static const float *leaf_shares(const jg_classifier *c, const float *x) {
    const jg_tree *tree = &c->tree;
    size_t node = 0;
    while (tree->input[node] >= 0)
        node = (size_t)(x[tree->input[node]] <= tree->threshold[node] ? tree->left[node] : tree->right[node]);
    return tree->share + node * c->outputs;
}

static float largest(const float *x, size_t n) {
    float most = -3e38f;
    for (size_t i = 0; i < n; i++) most = x[i] > most ? x[i] : most;
    return most;
}

/* Overwrites the components' log densities. */
static void log_likelihoods(const jg_classifier *c, float *density, float *out) {
    const int32_t *first = c->mixtures.first;
    size_t mixtures = c->outputs - 1;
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

static void mixture_shares(const jg_classifier *c, float *density, float *share) {
    size_t mixtures = c->outputs - 1;
    log_likelihoods(c, density, share);
    size_t best = jg_best(share, mixtures);
    int accepted = share[best] >= c->mixtures.cutoff[best];
    if (accepted) c->kernels->softmax(share, mixtures);
    else memset(share, 0, mixtures * sizeof *share);
    share[mixtures] = accepted ? 0 : 1;
}

static void network_shares(const jg_classifier *c, const float *x, float *density, float *share) {
    JG_ALIGNED float hidden[2][JG_MAX_WIDTH];
    uint16_t active[JG_MAX_WIDTH];
    const jg_network *net = &c->network;
    size_t count = c->inputs;
    if (c->gaussians.width) {
        c->kernels->exponentials(density, count = c->gaussians.width);
        x = density;
    }
    for (size_t i = 0; i < net->layers; i++) {
        const jg_layer *layer = &net->layer[i];
        float *out = layer->rectified ? hidden[i % 2] : share;
        c->kernels->dense(layer, x, i ? active : NULL, count, out);
        x = out;
        count = 0;
        /* Leaving out the neurons that are off halves the next layer's work. */
        for (size_t neuron = 0; layer->rectified && neuron < net->layer[i + 1].inputs; neuron++) {
            active[count] = (uint16_t)neuron;
            count += x[neuron] > 0;
        }
    }
    c->kernels->softmax(share, c->outputs);
}

/* Of examples that are equally near, the first counts. */
static void neighbour_shares(const jg_classifier *c, const float *density, float *share) {
    size_t nearest[JG_MAX_NEIGHBOURS], k = c->neighbours.k;
    float least = 0; /* the density of the farthest that is held */
    for (size_t i = 0; i < c->neighbours.examples; i++) {
        if (i >= k && !(density[i] > least)) continue;
        size_t last = jg_min(i, k - 1), at = last;
        for (; at && density[i] > density[nearest[at - 1]]; at--) nearest[at] = nearest[at - 1];
        nearest[at] = i;
        least = density[nearest[last]];
    }
    memset(share, 0, c->outputs * sizeof *share);
    for (size_t i = 0; i < k; i++) share[c->neighbours.output[nearest[i]]]++;
    for (size_t i = 0; i < c->outputs; i++) share[i] /= (float)k;
}

static void merge(const jg_classifier *c, const float *share, float *score) {
    memset(score, 0, (c->labels + 1) * sizeof *score);
    for (size_t i = 0; i < c->outputs; i++) score[c->label[i]] += share[i];
}

static void merged_shares(const jg_classifier *c, const float *x, float *density, float *score) {
    JG_ALIGNED float computed[JG_MAX_OUTPUTS];
    const float *share = computed;
    if (c->kind == JG_TREE) share = leaf_shares(c, x);
    else if (c->kind == JG_MIXTURES) mixture_shares(c, density, computed);
    else if (c->kind == JG_NEIGHBOURS) neighbour_shares(c, density, computed);
    else network_shares(c, x, density, computed);
    merge(c, share, score);
}

void jg_classifier_score(const jg_classifier *c, const float *x, float score[JG_MAX_LABELS + 1]) {
    JG_ALIGNED float density[JG_MAX_WIDTH];
    if (c->gaussians.width) c->kernels->gaussians(&c->gaussians, x, 1, c->inputs, density);
    merged_shares(c, x, density, score);
}

static bool is_small_network(const jg_classifier *c) {
    bool is_small = c->kind == JG_NETWORK && !c->gaussians.width && c->inputs <= WIDEST_FOR_ROWS;
    for (size_t i = 0; i < c->network.layers; i++) is_small &= c->network.layer[i].width <= WIDEST_FOR_ROWS;
    return is_small;
}

static void score_together(const jg_classifier *c, const float *features, size_t stride,
                           float score[JG_DENSE_ROWS][JG_MAX_LABELS + 1]) {
    JG_ALIGNED float values[2][JG_DENSE_ROWS * WIDEST_FOR_ROWS];
    const jg_network *net = &c->network;
    size_t width = WIDEST_FOR_ROWS;
    for (size_t r = 0; r < JG_DENSE_ROWS; r++) jg_classifier_prepare(c, features + r * stride, values[0] + r * width);
    for (size_t i = 0; i < net->layers; i++) {
        c->kernels->dense_rows(&net->layer[i], values[i % 2], width, values[(i + 1) % 2]);
        width = net->layer[i].width;
    }
    float *share = values[net->layers % 2];
    for (size_t r = 0; r < JG_DENSE_ROWS; r++) c->kernels->softmax(share + r * width, c->outputs);
    for (size_t r = 0; r < JG_DENSE_ROWS; r++) merge(c, share + r * width, score[r]);
}

void jg_classifier_score_rows(const jg_classifier *c, const float *features, size_t rows, size_t stride,
                              float score[][JG_MAX_LABELS + 1]) {
    size_t together = JG_DENSE_ROWS > 1 && is_small_network(c) ? rows - rows % JG_DENSE_ROWS : 0;
    for (size_t r = 0; r < together; r += JG_DENSE_ROWS) score_together(c, features + r * stride, stride, score + r);
    for (size_t r = together; r < rows; r++) {
        float x[JG_MAX_INPUTS];
        jg_classifier_prepare(c, features + r * stride, x);
        jg_classifier_score(c, x, score[r]);
    }
}

void jg_classifier_run(const jg_classifier *c, const float *features, size_t rows, size_t stride, int log_likelihood,
                       float *out) {
    uint64_t mode = jg_flush_denormals();
    JG_ALIGNED float x[JG_BATCH * JG_MAX_INPUTS], density[JG_MAX_WIDTH];
    size_t width = c->gaussians.width;
    while (rows) {
        size_t batch = rows >= JG_BATCH && JG_BATCH * width <= JG_MAX_WIDTH ? JG_BATCH : 1;
        for (size_t r = 0; r < batch; r++, features += stride) jg_classifier_prepare(c, features, x + r * c->inputs);
        if (width) c->kernels->gaussians(&c->gaussians, x, batch, c->inputs, density);
        for (size_t r = 0; r < batch; r++, rows--, out += log_likelihood ? c->outputs - 1 : c->labels + 1)
            if (log_likelihood) log_likelihoods(c, density + r * width, out);
            else merged_shares(c, x + r * c->inputs, density + r * width, out);
    }
    jg_float_mode_restore(mode);
}
