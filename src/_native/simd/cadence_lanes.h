/* cadence_lanes.h: the inner loops of motion/cadence.h, with resonators or consecutive samples in the lanes. */
#pragma once
#include "motion/cadence.h"

static void resonate(const jg_resonators *bank, jg_cadence_channel *channel, float share, float *power) {
    const float *block = channel->history + JG_STEP_HISTORY - JG_STEP_BLOCK;
    float change[JG_STEP_BLOCK];
    for (size_t k = 0; k < JG_STEP_BLOCK; k += JG_LANES)
        v_store(change + k, v_sub(v_load(block + k), v_load(block + k - 1)));
    for (size_t at = 0; at < JG_RESONATORS; at += JG_LANES) {
        vec turn_re = v_load(bank->turn_re + at);
        vec turn_im = v_load(bank->turn_im + at);
        cvec before[2];
        cvec after[2];
        for (size_t pole = 0; pole < 2; pole++)
            before[pole] = (cvec){v_load(channel->re[pole] + at), v_load(channel->im[pole] + at)};
        before[1].re = v_fma(before[0].re, v_set(bank->carry), before[1].re);
        before[1].im = v_fma(before[0].im, v_set(bank->carry), before[1].im);
        for (size_t pole = 0; pole < 2; pole++) {
            after[pole].re = v_fnma(turn_im, before[pole].im, v_mul(turn_re, before[pole].re));
            after[pole].im = v_fma(turn_im, before[pole].re, v_mul(turn_re, before[pole].im));
            for (size_t k = 0; k < JG_STEP_BLOCK; k++) {
                after[pole].re = v_fma(v_set(change[k]), v_load(bank->input_re[pole][k] + at), after[pole].re);
                after[pole].im = v_fma(v_set(change[k]), v_load(bank->input_im[pole][k] + at), after[pole].im);
            }
            v_store(channel->re[pole] + at, after[pole].re);
            v_store(channel->im[pole] + at, after[pole].im);
        }
        v_store(power + at, v_fma(v_norm2(after[1].re, after[1].im), v_set(share), v_load(power + at)));
    }
}

/* The wavelet is even, so each tap serves a pair of samples. Wide vectors overlap, and agree where they do. */
static void filter_block(const jg_cadence_channel *channel, const float *tap, float *out) {
    enum { APART = JG_LANES == 1 ? (JG_STEP_BLOCK + 2) / 2 : 2 };
    for (size_t at = 0; at < APART; at += JG_LANES) {
        const float *first = channel->history + JG_STEP_HISTORY - JG_STEP_DELAY - JG_STEP_BLOCK - 1 + at;
        const float *second = first + APART;
        vec early = v_scale(v_load(first), tap[0]);
        vec late = v_scale(v_load(second), tap[0]);
        for (ptrdiff_t away = 1; away <= JG_WAVELET_REACH; away++) {
            early = v_fma(v_set(tap[away]), v_add(v_load(first - away), v_load(first + away)), early);
            late = v_fma(v_set(tap[away]), v_add(v_load(second - away), v_load(second + away)), late);
        }
        v_store(out + at, early);
        v_store(out + at + APART, late);
    }
}
