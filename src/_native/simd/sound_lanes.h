/* sound_lanes.h: the frame features of Lu et al. 2010, Table 3. */
#pragma once
#include "sound/texture.h"

#define SOUND_BIN_HZ ((float)JG_SOUND_RATE / JG_SOUND_FRAME)
#define ROLLOFF_SHARE 0.93f
#define NO_POWER 1e-20f /* added to every bin, so that digital silence has a flat spectrum */

/* About the mean, so that a microphone's offset is not heard as sound. */
static float frame_rms(const float *frame) {
    vec first = v_set(frame[0]), sum[4], squares[4];
    for (size_t j = 0; j < 4; j++) {
        sum[j] = v_zero();
        squares[j] = v_zero();
    }
    for (size_t i = 0; i < JG_SOUND_FRAME; i += 4 * JG_LANES)
        for (size_t j = 0; j < 4; j++) {
            vec x = v_sub(v_load(frame + i + j * JG_LANES), first);
            sum[j] = v_add(sum[j], x);
            squares[j] = v_fma(x, x, squares[j]);
        }
    float mean = v_total(v_add(v_add(sum[0], sum[1]), v_add(sum[2], sum[3]))) / JG_SOUND_FRAME;
    float square = v_total(v_add(v_add(squares[0], squares[1]), v_add(squares[2], squares[3]))) / JG_SOUND_FRAME;
    return square > mean * mean ? sqrtf(square - mean * mean) : 0;
}

/* A Walsh transform of four samples parts the bands roughly, for a few additions. The lowest is differenced, so that
 * an offset is not heard. */
JG_INLINE void add_rough_bands(const vec x[4], vec *low_before, vec *energy, vec *fourth) {
    vec a = v_add(x[0], x[1]), b = v_add(x[2], x[3]), c = v_sub(x[0], x[1]), d = v_sub(x[2], x[3]);
    vec low = v_add(a, b);
    vec band[JG_ROUGH_BANDS] = {v_sub(low, *low_before), v_sub(a, b), v_sub(c, d), v_add(c, d)};
    *low_before = low;
    for (size_t j = 0; j < JG_ROUGH_BANDS; j++) energy[j] = v_fma(band[j], band[j], energy[j]);
    for (size_t j = 1; j < JG_ROUGH_BANDS; j++) {
        vec square = v_square(band[j]);
        fourth[j - 1] = v_fma(square, square, fourth[j - 1]);
    }
}

/* The one pass that turns frames into lanes, so it also measures the rough bands, if they are wanted. */
JG_INLINE void window_frames(const jg_fft_plan *plan, const float *const row[JG_LANES], int with_bands,
                             jg_lanes *restrict windowed, jg_sound_frames *restrict f) {
    enum { STEP = JG_SOUND_FRAME / JG_ENVELOPE_STEPS };
    vec x[4];
    v_load_columns(row, 0, x);
    vec low_before = v_add(v_add(x[0], x[1]), v_add(x[2], x[3]));
    for (size_t step = 0; step < JG_ENVELOPE_STEPS; step++) {
        vec energy[JG_ROUGH_BANDS] = {v_zero(), v_zero(), v_zero(), v_zero()};
        vec fourth[JG_ROUGH_BANDS - 1] = {v_zero(), v_zero(), v_zero()};
        for (size_t at = step * STEP; at < (step + 1) * STEP; at += 4) {
            v_load_columns(row, at, x);
            /* A long chunk's next window then arrives from memory while this one is worked on. */
            size_t ahead = (JG_WINDOW_FRAMES * JG_SOUND_FRAME + at * JG_LANES) * sizeof(float);
            fetch_ahead(row[0], ahead);
            fetch_ahead(row[0], ahead + 64);
            for (size_t j = 0; j < 4; j++) v_store(windowed[at + j], v_scale(x[j], jg_hann(plan, at + j)));
            if (with_bands) add_rough_bands(x, &low_before, energy, fourth);
        }
        for (size_t j = 0; with_bands && j < JG_ROUGH_BANDS; j++) v_store(f->energy[step][j], energy[j]);
        for (size_t j = 0; with_bands && j < JG_ROUGH_BANDS - 1; j++) v_store(f->fourth[step][j], fourth[j]);
    }
}

static void take_power(const jg_fft_plan *plan, const float *const row[JG_LANES], int with_bands, jg_sound_frames *f) {
    JG_ALIGNED jg_lanes windowed[JG_SOUND_FRAME];
    if (with_bands) window_frames(plan, row, 1, windowed, f);
    else window_frames(plan, row, 0, windowed, f);
    transform(plan, JG_SOUND_FRAME / 2, windowed, f->share, POWER);
}

/* Turns the power in f->share into shares, and finds where they lie. Each turn takes three bins, of 255, so that
 * its sums overlap. */
JG_INLINE void spectral_shape(jg_sound_frames *f, jg_spectrum_history *history) {
    vec power = v_offset(v_sum(f->share, JG_FIRST_BIN, JG_SOUND_BINS), NO_POWER * (JG_SOUND_BINS - JG_FIRST_BIN));
    vec scale = v_div(v_set(1), power), least = v_scale(scale, NO_POWER);
    vec last_bin = v_set(JG_FIRST_BIN + 2), rolloff = v_set(JG_FIRST_BIN), below = v_zero(), centroid = v_zero();
    for (size_t i = JG_FIRST_BIN; i < JG_SOUND_BINS; i += 3, last_bin = v_offset(last_bin, 3)) {
        vec so_far[3], lacking = v_sub(v_set(ROLLOFF_SHARE), below), short_of[3];
        for (size_t j = 0; j < 3; j++) {
            vec share = v_fma(v_load(f->share[i + j]), scale, least);
            v_store(f->share[i + j], share);
            if (history) v_store(history->share[i + j] + JG_PAST_FRAMES, share);
            so_far[j] = j ? v_add(so_far[j - 1], share) : share;
            short_of[j] = v_one_where(v_less(so_far[j], lacking));
        }
        centroid = v_add(centroid, v_sub(v_mul(so_far[2], last_bin), v_add(so_far[0], so_far[1])));
        below = v_add(below, so_far[2]);
        rolloff = v_add(rolloff, v_add(v_add(short_of[0], short_of[1]), short_of[2]));
    }
    v_store(f->power, power);
    v_store(f->feature[JG_CENTROID], v_scale(centroid, SOUND_BIN_HZ));
    v_store(f->feature[JG_ROLLOFF], v_scale(rolloff, SOUND_BIN_HZ));
}

static void spectral_width(jg_sound_frames *f) {
    vec first = v_sub(v_set(JG_FIRST_BIN), v_scale(v_load(f->feature[JG_CENTROID]), 1 / SOUND_BIN_HZ));
    vec away[3] = {first, v_offset(first, 1), v_offset(first, 2)};
    vec spread[3] = {v_zero(), v_zero(), v_zero()};
    for (size_t i = JG_FIRST_BIN; i < JG_SOUND_BINS; i += 3)
        for (size_t j = 0; j < 3; j++) {
            spread[j] = v_fma(v_load(f->share[i + j]), v_square(away[j]), spread[j]);
            away[j] = v_offset(away[j], 3);
        }
    v_store(f->feature[JG_BANDWIDTH], v_scale(v_sqrt(v_add(v_add(spread[0], spread[1]), spread[2])), SOUND_BIN_HZ));
}

/* Loading the history one place back gives each lane the frame before its own. */
static void spectral_change(jg_sound_frames *f, jg_spectrum_history *history, size_t count) {
    for (size_t i = JG_FIRST_BIN; !history->started && i < JG_SOUND_BINS; i++)
        for (size_t k = 0; k < JG_PAST_FRAMES; k += JG_LANES) v_store(history->share[i] + k, v_set(f->share[i][0]));
    history->started = 1;
    vec flux = v_zero(), entropy = v_zero();
    JG_ALIGNED jg_lanes surprise[JG_SOUND_BINS];
    for (size_t i = JG_FIRST_BIN; i < JG_SOUND_BINS; i++) {
        float *past = history->share[i];
        vec share = v_load(past + 8), before = v_load(past + 7), change = v_sub(share, before);
        vec newer = v_add(v_add(share, before), v_add(v_load(past + 6), v_load(past + 5)));
        vec older = v_add(v_add(v_load(past + 4), v_load(past + 3)), v_add(v_load(past + 2), v_load(past + 1)));
        for (size_t k = 0; k < JG_PAST_FRAMES; k += JG_LANES) v_store(past + k, v_load(past + k + count));
        v_store(surprise[i], v_div(share, v_add(newer, older)));
        flux = v_fma(change, change, flux);
    }
    for (size_t i = JG_FIRST_BIN; i < JG_SOUND_BINS; i++)
        entropy = v_fma(v_load(f->share[i]), v_log2(v_load(surprise[i])), entropy);
    v_store(f->feature[JG_FLUX], flux);
    v_store(f->feature[JG_RELATIVE_ENTROPY],
            v_max(v_offset(entropy, 3), v_zero())); /* the 3 bits make a mean of the sum */
}

static void sound_spectrum(const jg_fft_plan *plan, const float *const row[JG_LANES], size_t count, int with_bands,
                           jg_spectrum_history *history, jg_sound_frames *f) {
    take_power(plan, row, with_bands, f);
    if (history) {
        spectral_shape(f, history);
        spectral_change(f, history, count);
    } else {
        spectral_shape(f, NULL);
        v_store(f->feature[JG_FLUX], v_zero());
        v_store(f->feature[JG_RELATIVE_ENTROPY], v_zero());
    }
    spectral_width(f);
}

static void sound_mfcc(const jg_mel_bank *bank, jg_sound_frames *f) {
    vec rose = v_zero();
    for (size_t point = 0; point <= JG_MELS; point++) {
        vec rising = v_zero(), falling = rose;
        for (size_t bin = bank->first_bin[point]; bin < bank->first_bin[point + 1]; bin++) {
            vec share = v_load(f->share[bin]), weight = v_set(bank->rising[bin]);
            rising = v_fma(share, weight, rising);
            falling = v_fma(share, v_sub(v_set(1), weight), falling);
        }
        if (point) v_store(f->mel_db[point - 1], v_scale(v_log2(v_max(falling, v_set(1e-10f))), 3.01029996f));
        rose = rising;
    }
    vec sum[JG_MFCCS];
    for (size_t k = 0; k < JG_MFCCS; k++) sum[k] = v_zero();
    for (size_t mel = 0; mel < JG_MELS; mel++)
        for (size_t k = 0; k < JG_MFCCS; k++) sum[k] = v_fma(v_load(f->mel_db[mel]), v_set(bank->dct[k][mel]), sum[k]);
    for (size_t k = 0; k < JG_MFCCS; k++) v_store(f->feature[k], sum[k]);
}
