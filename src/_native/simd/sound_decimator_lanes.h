/* sound_decimator_lanes.h: the decimator's arithmetic, with consecutive output samples in the lanes. */
#pragma once
#include "sound/pcm.h"
#include "sound/rates.h"

#define MIX_PIECE 256  /* samples that are mixed between two requests to memory */
#define MIX_AHEAD 8192 /* bytes: about a frame, which arrives while the one before it is filtered */
#define HALVING_SUMS 8 /* vectors of output that stay in registers together */
#define TAPS_AT_ONCE 6 /* and taps; with 8 lanes they span a JG_HALVING_BLOCK */

/* One operation a vector: while each lane's sum of squares is small, so is every value in it. */
static int surely_within(const float *x, size_t n, float limit) {
    enum { SUMS = JG_LANES, STRIDE = SUMS * JG_LANES };
    vec squares[SUMS];
    for (size_t j = 0; j < SUMS; j++) squares[j] = v_zero();
    size_t whole = n / STRIDE * STRIDE;
    for (size_t i = 0; i < whole; i += STRIDE)
        for (size_t j = 0; j < SUMS; j++) {
            vec value = v_load(x + i + j * JG_LANES);
            squares[j] = v_fma(value, value, squares[j]);
        }
    vec small = v_one_where(v_less(v_totals(squares), v_set(0.99f * limit * limit)));
    return v_total(small) == JG_LANES && (whole == n || all_within(x + whole, n - whole, limit));
}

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

JG_INLINE vec products(const float *x, const float *taps, size_t width) {
    vec sum = v_mul(v_load(x), v_load(taps));
    for (size_t at = JG_LANES; at < width; at += JG_LANES) sum = v_fma(v_load(x + at), v_load(taps + at), sum);
    return sum;
}

/* Every other sample at 16 kHz from `position` on, so `step` is twice the stage's. */
JG_INLINE void interpolate(const float *mono, uint64_t position, uint64_t step, const float *taps, size_t width,
                           unsigned phase_bits, size_t count, float *restrict out) {
    for (size_t at = 0; at < count; at += JG_LANES) {
        vec sum[JG_LANES];
        JG_UNROLLED
        for (size_t lane = 0; lane < JG_LANES; lane++) {
            size_t phase = phase_bits ? (uint32_t)position >> (JG_POSITION_BITS - phase_bits) : 0;
            sum[lane] = products(mono + (position >> JG_POSITION_BITS), taps + phase * width, width);
            position += step;
        }
        v_store(out + at, v_totals(sum));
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

/* Taps that are JG_LANES apart meet the same vectors of input, so each unaligned load serves six of them. */
JG_INLINE void add_spaced_taps(const float *x, const float *taps, vec sum[HALVING_SUMS]) {
    vec tap[TAPS_AT_ONCE];
    for (size_t k = 0; k < TAPS_AT_ONCE; k++) tap[k] = v_set(taps[k * JG_LANES]);
    JG_UNROLLED
    for (size_t j = 0; j < HALVING_SUMS + TAPS_AT_ONCE - 1; j++) {
        vec input = v_load(x + j * JG_LANES);
        for (size_t k = 0; k < TAPS_AT_ONCE; k++)
            if (k <= j && j - k < HALVING_SUMS) sum[j - k] = v_fma(input, tap[k], sum[j - k]);
    }
}

static void to_8_khz(const jg_halving *stage, jg_sample_pairs pairs, float *out) {
    for (size_t at = 0; at < JG_SOUND_FRAME; at += HALVING_SUMS * JG_LANES) {
        vec sum[HALVING_SUMS];
        for (size_t j = 0; j < HALVING_SUMS; j++) sum[j] = v_zero();
        /* With the blocks innermost, GCC carries their shared input on the stack, which costs a third more. */
        for (size_t block = 0; block < stage->width; block += TAPS_AT_ONCE * JG_LANES)
            for (size_t parity = 0; parity < 2; parity++) {
                const float *x = pairs[parity] + at + block;
                const float *taps = stage->taps + parity * stage->width + block;
                JG_UNROLLED
                for (size_t first = 0; first < JG_LANES; first++) add_spaced_taps(x + first, taps + first, sum);
            }
        for (size_t j = 0; j < HALVING_SUMS; j++) v_store(out + at + j * JG_LANES, sum[j]);
    }
}
