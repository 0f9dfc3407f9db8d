#include "common/classifier.h"

#include <math.h>
#include <string.h>

#define LARGEST_INPUT 1e15f
enum { FEWEST_FOR_LANES = 3, WIDEST_FOR_LANES = 160 };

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
    if (accepted) softmax(c, share, mixtures);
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
    for (size_t i = 0; i < count; i++) active[i] = (uint16_t)i;
    for (size_t layer = 0; layer < net->layers; layer++) {
        int last = layer + 1 == net->layers;
        float *out = last ? share : hidden[layer % 2];
        c->kernels->dense(x, active, count, net->weight[layer], net->bias[layer], net->width[layer], out);
        x = out;
        count = 0;
        /* Leaving out the neurons that are off is the ReLU, and halves the next layer's work. */
        for (size_t i = 0; !last && i < net->width[layer]; i++) {
            active[count] = (uint16_t)i;
            count += x[i] > 0;
        }
    }
    softmax(c, share, c->outputs);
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

static int suits_lanes(const jg_classifier *c, size_t rows, size_t stride) {
    if (c->kind != JG_NETWORK || c->gaussians.width || jg_min(rows, JG_LANES) < FEWEST_FOR_LANES) return 0;
    int suits = stride % 4 == 0 && stride <= WIDEST_FOR_LANES && c->inputs <= WIDEST_FOR_LANES;
    for (size_t layer = 0; layer < c->network.layers; layer++) suits &= c->network.width[layer] <= WIDEST_FOR_LANES;
    return suits && !c->any_logged;
}

static void score_lanes(const jg_classifier *c, const float *features, size_t rows, size_t stride,
                        float score[][JG_MAX_LABELS + 1]) {
    JG_ALIGNED jg_lanes values[2][WIDEST_FOR_LANES];
    const jg_network *net = &c->network;
    const float *row[JG_LANES];
    jg_point_lanes(row, features, stride, rows);
    c->kernels->to_lanes(row, stride, values[1]);
    c->kernels->standardise_lanes(values[1], c->column, c->offset, c->scale, c->inputs, LARGEST_INPUT, values[0]);
    for (size_t layer = 0; layer < net->layers; layer++)
        c->kernels->dense_lanes(values[layer % 2], layer ? net->width[layer - 1] : c->inputs, net->weight[layer],
                                net->bias[layer], net->width[layer], layer + 1 < net->layers, values[(layer + 1) % 2]);
    for (size_t lane = 0; lane < rows; lane++) {
        JG_ALIGNED float share[JG_MAX_OUTPUTS];
        jg_take_lane(values[net->layers % 2], c->outputs, lane, share);
        softmax(c, share, c->outputs);
        merge(c, share, score[lane]);
    }
}

void jg_classifier_score_rows(const jg_classifier *c, const float *features, size_t rows, size_t stride,
                              float score[][JG_MAX_LABELS + 1]) {
    if (suits_lanes(c, rows, stride)) {
        score_lanes(c, features, rows, stride, score);
        return;
    }
    for (size_t r = 0; r < rows; r++) {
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
