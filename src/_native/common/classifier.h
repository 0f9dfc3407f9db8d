/* classifier.h: runs a trained tree, set of Gaussian mixtures, network or neighbour vote on one row of features. */
#pragma once
#include "common/smoother.h"
#include "simd/kernels.h"

#ifdef JG_NO_SOUND
#define JG_MAX_INPUTS JG_FULL_OR_SMALL(512, 160)
#define JG_MAX_WIDTH JG_FULL_OR_SMALL(4096, 160) /* neurons in a layer, or mixture components; not under the inputs */
#else
#define JG_MAX_INPUTS JG_FULL_OR_SMALL(512, 336)
#define JG_MAX_WIDTH JG_FULL_OR_SMALL(4096, 336)
#endif
#define JG_MAX_OUTPUTS JG_FULL_OR_SMALL(256, 48)
#define JG_MAX_LAYERS 6
#define JG_MAX_NEIGHBOURS 64

typedef enum { JG_TREE, JG_MIXTURES, JG_NETWORK, JG_NEIGHBOURS } jg_classifier_kind;

typedef struct {
    const int32_t *input, *left, *right; /* a leaf's input is -1; children come after their parent */
    const float *threshold, *share;      /* left if at most the threshold; share[node][output] */
} jg_tree;

/* A mixture for every output but the last, which takes the rows that are unlike them all. */
typedef struct {
    const int32_t *first; /* each mixture's first component, then the number of components */
    const float *cutoff;  /* the least log likelihood that each mixture accepts */
} jg_mixtures;

/* ReLU layers, then a softmax. If there are Gaussians, their densities are the first layer's input. */
typedef struct {
    size_t layers;
    jg_layer layer[JG_MAX_LAYERS];
} jg_network;

/* The k nearest examples vote. Each example is a Gaussian of unit variance, so the densest are the nearest. */
typedef struct {
    size_t examples, k;    /* k is 1 to JG_MAX_NEIGHBOURS, and at most `examples` */
    const int32_t *output; /* each example's */
} jg_neighbours;

typedef struct {
    uint16_t at;  /* in a row of features */
    uint16_t run; /* how many inputs, from this one, are neighbours there too */
} jg_column;

/* Read-only, so threads may share it. model/stage.h makes it, and checks every size and index. */
typedef struct {
    const jg_kernels *kernels;
    jg_classifier_kind kind;
    size_t inputs, outputs, labels;
    const jg_column *column; /* of each input */
    const int32_t *logged;   /* whether its logarithm is taken */
    bool any_logged;
    const float *offset, *scale;
    const int32_t *label; /* each output's label; the value `labels` stands for "none of mine" */
    jg_tree tree;
    jg_gaussians gaussians;
    jg_mixtures mixtures;
    jg_network network;
    jg_neighbours neighbours;
} jg_classifier;

/* Picks and standardises the inputs. The result is finite whatever the features hold. */
void jg_classifier_prepare(const jg_classifier *c, const float *features, float *x);

/* Writes the probability of each label, merging its outputs, and then that of "none of mine". */
void jg_classifier_score(const jg_classifier *c, const float *x, float score[JG_MAX_LABELS + 1]);

/* Prepares and scores features[rows][stride]. Several rows share each load of a small
 * network's weights; a row gets the same bits alone or in company. */
void jg_classifier_score_rows(const jg_classifier *c, const float *features, size_t rows, size_t stride,
                              float score[][JG_MAX_LABELS + 1]);

/* Prepares and scores features[rows][stride] into out[rows][labels + 1]. With `log_likelihood`, mixtures write
 * out[rows][outputs - 1] instead. */
void jg_classifier_run(const jg_classifier *c, const float *features, size_t rows, size_t stride, int log_likelihood,
                       float *out);
