/* vec_pair.h: the vector type as two 4-lane halves. Include one of the quad_*.h headers first. */
#pragma once
#include "common/base.h"

typedef struct {
    quad low, high;
} vec;

#define JG_ON_HALVES(operation, a, b) ((vec){operation(a.low, b.low), operation(a.high, b.high)})

JG_INLINE vec v_set(float a) { return (vec){q_set(a), q_set(a)}; }

/* Loads and stores need no alignment. */
JG_INLINE vec v_load(const float *at) { return (vec){q_load(at), q_load(at + 4)}; }
JG_INLINE void v_store(float *at, vec a) {
    q_store(at, a.low);
    q_store(at + 4, a.high);
}

JG_INLINE vec v_add(vec a, vec b) { return JG_ON_HALVES(q_add, a, b); }
JG_INLINE vec v_sub(vec a, vec b) { return JG_ON_HALVES(q_sub, a, b); }
JG_INLINE vec v_mul(vec a, vec b) { return JG_ON_HALVES(q_mul, a, b); }
JG_INLINE vec v_div(vec a, vec b) { return JG_ON_HALVES(q_div, a, b); }
JG_INLINE vec v_min(vec a, vec b) { return JG_ON_HALVES(q_min, a, b); }
JG_INLINE vec v_max(vec a, vec b) { return JG_ON_HALVES(q_max, a, b); }
JG_INLINE vec v_sqrt(vec a) { return (vec){q_sqrt(a.low), q_sqrt(a.high)}; }

/* c + a * b and c - a * b, fused where the path can. */
JG_INLINE vec v_fma(vec a, vec b, vec c) { return (vec){q_fma(a.low, b.low, c.low), q_fma(a.high, b.high, c.high)}; }
JG_INLINE vec v_fnma(vec a, vec b, vec c) { return (vec){q_fnma(a.low, b.low, c.low), q_fnma(a.high, b.high, c.high)}; }

/* A mask has all of a lane's bits set where the comparison holds; a NaN compares false. */
JG_INLINE vec v_less(vec a, vec b) { return JG_ON_HALVES(q_less, a, b); }
JG_INLINE vec v_and(vec a, vec b) { return JG_ON_HALVES(q_and, a, b); }
JG_INLINE vec v_or(vec a, vec b) { return JG_ON_HALVES(q_or, a, b); }
JG_INLINE vec v_xor(vec a, vec b) { return JG_ON_HALVES(q_xor, a, b); }
JG_INLINE vec v_select(vec mask, vec a, vec b) { return v_xor(b, v_and(mask, v_xor(a, b))); }

/* A lane's bits read as an int32 and converted to float, and the reverse for whole numbers. */
JG_INLINE vec v_bits_to_number(vec a) { return (vec){q_bits_to_number(a.low), q_bits_to_number(a.high)}; }
JG_INLINE vec v_number_to_bits(vec a) { return (vec){q_number_to_bits(a.low), q_number_to_bits(a.high)}; }

/* Transposes: lane i of column[j] is row[i][at + j]. */
JG_INLINE void v_load_columns(const float *const row[JG_LANES], size_t at, vec column[4]) {
    quad low[4], high[4];
    for (int i = 0; i < 4; i++) {
        low[i] = q_load(row[i] + at);
        high[i] = q_load(row[i + 4] + at);
    }
    q_transpose(low);
    q_transpose(high);
    for (int i = 0; i < 4; i++) column[i] = (vec){low[i], high[i]};
}

JG_INLINE quad q_totals(const vec a[4]) {
    quad folded[4];
    for (int i = 0; i < 4; i++) folded[i] = q_add(a[i].low, a[i].high);
    q_transpose(folded);
    return q_add(q_add(folded[0], folded[1]), q_add(folded[2], folded[3]));
}

/* Lane i of the result is the sum across the lanes of a[i]. */
JG_INLINE vec v_totals(const vec a[JG_LANES]) { return (vec){q_totals(a), q_totals(a + 4)}; }
