/* sound_decimator_lanes.h: the decimator's arithmetic, with consecutive output samples in the lanes. */
#pragma once
#include "sound/pcm.h"
#include "sound/rates.h"

#define MIX_PIECE 256  /* samples that are mixed between two requests to memory */
#define MIX_AHEAD 8192 /* bytes: about a frame, which arrives while the one before it is filtered */
#define HALVING_SUMS (JG_WIDE < 8 ? 8 : JG_WIDE) /* vectors of output that stay in registers together */
#define TAPS_AT_ONCE (JG_WIDE < 8 ? 6 : JG_HALVING_BLOCK / JG_WIDE) /* and taps */

/* Plain loops, which the compiler vectorises where `channels` is a constant. */
JG_INLINE void mix_int16(const int16_t *restrict in, size_t length, size_t channels, float *restrict out) {
    float scale = 0x1p-15f / (float)channels;
    for (size_t i = 0; i < length; i++) {
        int32_t sum = 0;
        for (size_t channel = 0; channel < channels; channel++) sum += in[i * channels + channel];
        out[i] = (float)sum * scale;
    }
}

JG_INLINE void mix_floats(const float *restrict in, size_t length, size_t channels, float *restrict out) {
    float scale = 1 / (float)channels;
    for (size_t i = 0; i < length; i++) {
        float sum = in[i * channels];
        for (size_t channel = 1; channel < channels; channel++) sum += in[i * channels + channel];
        out[i] = sum * scale;
    }
}

JG_INLINE void mix_channels(const jg_pcm *pcm, size_t channels, float *out) {
    if (pcm->is_int16) mix_int16(pcm->values, pcm->length, channels, out);
    else mix_floats(pcm->values, pcm->length, channels, out);
}

static void mix_down(const jg_pcm *pcm, float *out) {
    for (jg_pcm rest = *pcm; rest.length; out += MIX_PIECE) {
        jg_pcm piece = jg_pcm_take(&rest, MIX_PIECE);
        for (size_t at = 0; at < jg_pcm_bytes(&piece); at += 64) fetch_ahead(piece.values, MIX_AHEAD + at);
        if (piece.channels == 1) mix_channels(&piece, 1, out);
        else if (piece.channels == 2) mix_channels(&piece, 2, out);
        else mix_channels(&piece, piece.channels, out);
    }
}

JG_INLINE wide products(const float *x, const float *taps, size_t width) {
    wide sum = w_mul(w_load_first(x, width), w_load_first(taps, width));
    for (size_t at = JG_WIDE; at < width; at += JG_WIDE)
        sum = w_fma(w_load_first(x + at, width - at), w_load_first(taps + at, width - at), sum);
    return sum;
}

/* Every other sample at 16 kHz from `position` on, so `step` is twice the stage's. */
JG_INLINE void interpolate(const float *mono, uint64_t position, uint64_t step, const float *taps, size_t width,
                           unsigned phase_bits, size_t count, float *restrict out) {
    for (size_t at = 0; at < count; at += JG_WIDE) {
        wide sum[JG_WIDE];
        JG_UNROLLED
        for (size_t lane = 0; lane < JG_WIDE; lane++) {
            size_t phase = phase_bits ? (uint32_t)position >> (JG_POSITION_BITS - phase_bits) : 0;
            sum[lane] = products(mono + (position >> JG_POSITION_BITS), taps + phase * width, width);
            position += step;
        }
        w_store(out + at, w_totals(sum));
    }
}

static void split_pairs(const float *restrict mono, size_t count, float *restrict even, float *restrict odd) {
    for (size_t i = 0; i < count; i++) {
        even[i] = mono[2 * i];
        odd[i] = mono[2 * i + 1];
    }
}

/* The filters for 48, 44.1 and 32 kHz are spelt out, so that their loops unroll and their addresses are constants. */
static void every_other_sample(const jg_polyphase *stage, const float *mono, uint64_t position, size_t count,
                               float *out) {
    const uint64_t one = (uint64_t)1 << JG_POSITION_BITS;
    const float *taps = stage->taps;
    size_t width = stage->width;
    uint64_t step = 2 * stage->step;
    mono += position / one;
    if (width == 16 && step == 6 * one) interpolate(mono, 0, 6 * one, taps, 16, 0, count, out);
    else if (width == 16 && step == 4 * one) interpolate(mono, 0, 4 * one, taps, 16, 0, count, out);
    else if (width == 16 && stage->phase_bits == 10) interpolate(mono, position % one, step, taps, 16, 10, count, out);
    else interpolate(mono, position % one, step, taps, width, stage->phase_bits, count, out);
}

static void to_16_khz(const jg_polyphase *stage, const float *mono, uint64_t position, size_t first, size_t stop,
                      jg_sample_pairs pairs) {
    size_t count = stop - first;
    if (!stage->width) {
        split_pairs(mono, count, pairs[0] + first, pairs[1] + first);
        return;
    }
    every_other_sample(stage, mono, position, count, pairs[0] + first);
    every_other_sample(stage, mono, position + stage->step, count, pairs[1] + first);
}

/* Taps that are JG_WIDE apart meet the same vectors of input, so each unaligned load serves several of them. */
JG_INLINE void add_spaced_taps(const float *x, const float *taps, size_t first, wide sum[HALVING_SUMS]) {
    wide tap[TAPS_AT_ONCE];
    for (size_t k = 0; k < TAPS_AT_ONCE; k++) tap[k] = w_set(taps[first + k * JG_WIDE]);
    JG_UNROLLED
    for (size_t j = 0; j < HALVING_SUMS + TAPS_AT_ONCE - 1; j++) {
        wide input = w_load_shifted(x + j * JG_WIDE, first);
        for (size_t k = 0; k < TAPS_AT_ONCE; k++)
            if (k <= j && j - k < HALVING_SUMS) sum[j - k] = w_fma(input, tap[k], sum[j - k]);
    }
}

static void to_8_khz(const jg_halving *stage, jg_sample_pairs pairs, float *out) {
    for (size_t at = 0; at < JG_SOUND_FRAME; at += HALVING_SUMS * JG_WIDE) {
        wide sum[HALVING_SUMS];
        for (size_t j = 0; j < HALVING_SUMS; j++) sum[j] = w_set(0);
        /* With the blocks innermost, GCC carries their shared input on the stack, which costs a third more. */
        for (size_t block = 0; block < stage->width; block += TAPS_AT_ONCE * JG_WIDE)
            for (size_t parity = 0; parity < 2; parity++) {
                const float *x = pairs[parity] + at + block;
                const float *taps = stage->taps + parity * stage->width + block;
                for (size_t first = 0; first < JG_WIDE; first++) add_spaced_taps(x, taps, first, sum);
            }
        for (size_t j = 0; j < HALVING_SUMS; j++) w_store(out + at + j * JG_WIDE, sum[j]);
    }
}
