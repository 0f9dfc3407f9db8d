/* sound_kernels.h: the microphone's part of the table in kernels.h, under the same rules. */
#pragma once
#include "common/fft.h"
#include "sound/pcm.h"
#include "sound/physics.h"
#include "sound/rates.h"

typedef struct {
    /* Writes the mean of the channels, with full scale at 1. */
    void (*mix_down)(const jg_pcm *pcm, float *out);
    /* Fills the pairs from `first` to `stop`, multiples of 16. The first one's taps start at `position` in
     * `mono`. */
    void (*to_16_khz)(const jg_polyphase *stage, const float *mono, uint64_t position, size_t first, size_t stop,
                      jg_sample_pairs pairs);
    /* Writes out[JG_SOUND_FRAME]. */
    void (*to_8_khz)(const jg_halving *stage, jg_sample_pairs pairs, float *out);

    float (*frame_rms)(const float *frame);
    /* Fills all of f but mel_db and the MFCC; its rough bands only `with_bands`.
     * The first `count` rows are consecutive frames and join the history.
     * If that is NULL, flux and relative entropy are 0, which saves an eighth of the pipeline's time. */
    void (*sound_spectrum)(const jg_fft_plan *plan, const float *const row[JG_LANES], size_t count, int with_bands,
                           jg_spectrum_history *history, jg_sound_frames *f);
    void (*sound_mfcc)(const jg_mel_bank *bank, jg_sound_frames *f);
    /* Writes out[JG_ENVELOPE_FEATURES][JG_ENVELOPES] for a window, with weights for each batch, and adds to sums. */
    void (*sound_envelope)(const jg_fft_plan *plan, const jg_sound_frames *batch, size_t count,
                           const jg_frame_weights *weights, float *out, jg_physics_sums *sums);
    /* Writes out[JG_FINE_FEATURES] and adds to sums, after `sound_spectrum`. It compares lanes, so it needs a window's
     * own batches. */
    void (*sound_harmonics)(const jg_fft_plan *plan, const jg_sound_frames *f, const jg_frame_weights *weights,
                            jg_lanes *out, jg_physics_sums *sums);
    /* Writes out[JG_PHYSICS_FEATURES] and `now`, after the three kernels above have seen all of a window's batches. */
    void (*sound_physics)(const jg_physics_sums *sums, const jg_sound_frames *batch, const jg_frame_weights *weights,
                          size_t batches, const jg_steady_spectrum *before, jg_steady_spectrum *now, float *out);
} jg_sound_kernels;
