/* gaussians.h: packs Gaussians in the order that the kernels read them, a component a lane. */
#pragma once
#include "common/arena.h"
#include "simd/kernels.h"

/* Each log density is a constant less |(x - mean) whitener|^2 / 2. */
typedef struct {
    size_t count, inputs;
    const float *mean;       /* [count][inputs] */
    const float *whitener;   /* [count][inputs], or if `full`, [count][inputs][inputs], upper-triangular; */
    float common_whitener;   /* or if that is NULL, this for every input */
    const float *log_weight; /* [count], of normalised densities; NULL makes each constant 0 */
    bool full;
} jg_gaussian_source;

/* An entry of a component's whitener, on its diagonal. */
float jg_whitener_diagonal(const jg_gaussian_source *source, size_t component, size_t input);

jg_gaussians jg_pack_gaussians(const jg_gaussian_source *source, jg_arena *arena);
