/* The microphone's kernels against a direct DFT, plain loops and the portable path. */
#include <math.h>

#include "check.h"
#include "simd/dispatch.h"

#define BIN_HZ ((double)JG_SOUND_RATE / JG_SOUND_FRAME)
#define PITCH_HZ 200

static float samples[JG_WINDOW_FRAMES][JG_SOUND_FRAME];

typedef struct {
    jg_sound_frames frames;
    JG_ALIGNED jg_lanes fine[JG_FINE_FEATURES];
    JG_ALIGNED float envelope[JG_ENVELOPE_FEATURES * JG_LANES];
    float physics[JG_PHYSICS_FEATURES];
} description;

/* A buzz that swells 4 times a second, over noise and an offset. */
static void make_samples(void) {
    for (size_t i = 0; i < JG_WINDOW_FRAMES * JG_SOUND_FRAME; i++) {
        double turn = 2 * JG_PI * (double)i / JG_SOUND_RATE, buzz = 0;
        for (int harmonic = 1; harmonic <= 10; harmonic++) buzz += sin(turn * PITCH_HZ * harmonic) / harmonic;
        samples[i / JG_SOUND_FRAME][i % JG_SOUND_FRAME] =
            (float)(0.1 * buzz * (1.5 + sin(4 * turn))) + noise(0.02f) + 0.1f;
    }
}

/* The second batch of frames, after a first of `count`; and the envelope of `count` + 12 frames. */
static void describe(const jg_kernels *k, size_t count, description *d) {
    jg_fft_plan plan, envelope, cepstrum;
    jg_fft_plan_init(&plan, JG_SOUND_FRAME);
    jg_fft_plan_init(&envelope, JG_ENVELOPE_LENGTH);
    jg_fft_plan_init(&cepstrum, JG_CEPSTRUM_LENGTH);
    jg_mel_bank bank;
    jg_mel_bank_init(&bank);
    jg_spectrum_history history = {0};
    const float *row[JG_WINDOW_FRAMES];
    for (size_t i = 0; i < JG_WINDOW_FRAMES; i++) row[i] = samples[i];
    k->sound->sound_spectrum(&plan, row, count, 1, &history, &d->frames);
    k->sound->sound_spectrum(&plan, row + count, JG_LANES, 1, &history, &d->frames);
    k->sound->sound_mfcc(&bank, &d->frames);
    jg_frame_weights weights[JG_WINDOW_BATCHES] = {0};
    for (size_t lane = 0; lane < JG_LANES; lane++) {
        weights[0].even[lane] = 1.0f / JG_LANES;
        weights[0].loud[lane] = 1.0f / JG_LANES;
        weights[0].after_another[lane] = lane ? 1.0f / (JG_LANES - 1) : 0;
    }
    jg_physics_sums sums = {0};
    jg_steady_spectrum none = {0}, steady;
    k->sound->sound_harmonics(&cepstrum, &d->frames, weights, d->fine, &sums);
    static jg_sound_frames batch[JG_WINDOW_BATCHES];
    for (size_t i = 0; i < JG_WINDOW_BATCHES; i++) {
        const float *own[JG_LANES];
        jg_point_lanes(own, samples[i * JG_LANES], JG_SOUND_FRAME, JG_WINDOW_FRAMES - i * JG_LANES);
        k->sound->sound_spectrum(&plan, own, JG_LANES, 1, NULL, &batch[i]);
    }
    k->sound->sound_envelope(&envelope, batch, count + JG_WINDOW_FRAMES - JG_LANES, weights, d->envelope, &sums);
    k->sound->sound_physics(&sums, &d->frames, weights, 1, &none, &steady, d->physics);
}

static void mixing_is_the_mean(const jg_kernels *k, size_t channels) {
    enum { LENGTH = 301, MOST_CHANNELS = 3 };
    int16_t whole[LENGTH * MOST_CHANNELS];
    float mono[LENGTH];
    for (size_t i = 0; i < LENGTH * channels; i++) whole[i] = (int16_t)noise(32767);
    k->sound->mix_down(&(jg_pcm){whole, LENGTH, channels, 1}, mono);
    for (size_t i = 0; i < LENGTH; i++) {
        double sum = 0;
        for (size_t channel = 0; channel < channels; channel++) sum += whole[i * channels + channel];
        CHECK_NEAR(mono[i], sum / 32768 / (double)channels, 1e-6);
    }
}

static void interpolation_equals_plain_loops(const jg_kernels *k, double step, size_t width, unsigned phase_bits) {
    static float mono[8192], taps[1024 * 16];
    static jg_sample_pairs pairs;
    fill_with_noise(mono, sizeof mono / sizeof *mono, 1);
    fill_with_noise(taps, sizeof taps / sizeof *taps, 0.1f);
    jg_polyphase stage = {(uint64_t)ldexp(step, JG_POSITION_BITS), width, phase_bits, taps};
    k->sound->to_16_khz(&stage, mono, 0, 0, JG_SOUND_FRAME + JG_WIDEST_HALVING, pairs);
    for (size_t i = 0; i < 2 * (JG_SOUND_FRAME + JG_WIDEST_HALVING); i++) {
        uint64_t position = i * stage.step;
        size_t phase = (size_t)(position >> (JG_POSITION_BITS - phase_bits)) % ((size_t)1 << phase_bits);
        double sum = 0;
        for (size_t tap = 0; tap < width; tap++)
            sum += mono[(position >> JG_POSITION_BITS) + tap] * taps[phase * width + tap];
        CHECK_NEAR(pairs[i % 2][i / 2], sum, 1e-5);
    }
}

static void halving_equals_plain_loops(const jg_kernels *k, size_t width) {
    static jg_sample_pairs pairs;
    float taps[2 * JG_WIDEST_HALVING];
    float out[JG_SOUND_FRAME];
    fill_with_noise(pairs[0], JG_SOUND_FRAME + width, 1);
    fill_with_noise(pairs[1], JG_SOUND_FRAME + width, 0.5f);
    fill_with_noise(taps, 2 * width, 0.05f);
    k->sound->to_8_khz(&(jg_halving){width, taps}, pairs, out);
    for (size_t i = 0; i < JG_SOUND_FRAME; i++) {
        double sum = 0;
        for (size_t tap = 0; tap < 2 * width; tap++) sum += pairs[tap / width][i + tap % width] * taps[tap];
        CHECK_NEAR(out[i], sum, 1e-5);
    }
}

static void rms_is_about_the_mean(const jg_kernels *k, const float *frame) {
    double mean = 0, square = 0;
    for (size_t i = 0; i < JG_SOUND_FRAME; i++) {
        mean += frame[i] / JG_SOUND_FRAME;
        square += (double)frame[i] * frame[i] / JG_SOUND_FRAME;
    }
    CHECK_NEAR(k->sound->frame_rms(frame), sqrt(square - mean * mean), 1e-6);
}

static void direct_shares(const float *frame, double share[JG_SOUND_BINS]) {
    double x[JG_SOUND_FRAME], total = 0;
    for (size_t i = 0; i < JG_SOUND_FRAME; i++) x[i] = frame[i] * pow(sin(JG_PI * (double)i / JG_SOUND_FRAME), 2);
    for (size_t bin = JG_FIRST_BIN; bin < JG_SOUND_BINS; bin++) {
        share[bin] = dft_power(x, JG_SOUND_FRAME, bin);
        total += share[bin];
    }
    for (size_t bin = JG_FIRST_BIN; bin < JG_SOUND_BINS; bin++) share[bin] /= total;
}

static void spectrum_equals_a_direct_dft(const jg_sound_frames *f, size_t first, size_t lane) {
    double share[JG_SOUND_BINS], before[JG_SOUND_BINS], centroid = 0, flux = 0;
    direct_shares(samples[first + lane], share);
    direct_shares(samples[first + lane - 1], before);
    for (size_t bin = JG_FIRST_BIN; bin < JG_SOUND_BINS; bin++) {
        CHECK_NEAR(sqrt(f->share[bin][lane]), sqrt(share[bin]), 1e-6);
        centroid += share[bin] * (double)bin * BIN_HZ;
        flux += pow(share[bin] - before[bin], 2);
    }
    CHECK_NEAR(f->feature[JG_CENTROID][lane], centroid, 0.01);
    CHECK_NEAR(f->feature[JG_FLUX][lane], flux, 1e-3 * flux);
}

static void mfcc_equal_plain_loops(const jg_sound_frames *f, size_t lane) {
    jg_mel_bank bank;
    jg_mel_bank_init(&bank);
    double mfcc[JG_MFCCS] = {0};
    for (size_t mel = 0; mel < JG_MELS; mel++) {
        double sum = 0;
        for (size_t bin = bank.first_bin[mel]; bin < bank.first_bin[mel + 2]; bin++)
            sum += f->share[bin][lane] * (bin < bank.first_bin[mel + 1] ? bank.rising[bin] : 1 - bank.rising[bin]);
        for (size_t i = 0; i < JG_MFCCS; i++) mfcc[i] += 10 * log10(sum) * bank.dct[i][mel];
    }
    for (size_t i = 0; i < JG_MFCCS; i++) CHECK_NEAR(f->feature[i][lane], mfcc[i], 2e-4);
}

static void pitch_and_rhythm_are_the_buzz_s(const description *d, size_t lane) {
    CHECK_NEAR(exp2(d->fine[JG_PITCH][lane]), JG_CEPSTRUM_LENGTH * BIN_HZ / PITCH_HZ, 0.01);
    const float *rhythm = d->envelope + JG_RHYTHM * JG_LANES + lane;
    const size_t at_4_hz = 2;
    for (size_t band = 0; band < JG_ENVELOPE_FEATURES - JG_RHYTHM; band++)
        if (band != at_4_hz) CHECK(rhythm[band * JG_LANES] < rhythm[at_4_hz * JG_LANES]);
}

static void rows_agree(const float *found, const float *portable, size_t rows) {
    for (size_t i = 0; i < rows * JG_LANES; i++) CHECK_NEAR(found[i], portable[i], 5e-4 * (1 + fabs(portable[i])));
}

void test_sound(const jg_kernels *k) {
    static description d, portable;
    make_samples();
    for (size_t channels = 1; channels <= 3; channels++) mixing_is_the_mean(k, channels);
    interpolation_equals_plain_loops(k, 3, 16, 0);
    interpolation_equals_plain_loops(k, 2, 16, 0);
    interpolation_equals_plain_loops(k, 2.75625, 16, 10);
    interpolation_equals_plain_loops(k, 1.378125, 8, 11);
    halving_equals_plain_loops(k, JG_HALVING_BLOCK);
    halving_equals_plain_loops(k, JG_WIDEST_HALVING);
    for (size_t i = 0; i < JG_WINDOW_FRAMES; i++) rms_is_about_the_mean(k, samples[i]);
    for (size_t count = 3; count <= JG_LANES; count += 5) {
        describe(k, count, &d);
        describe(&jg_portable_path, count, &portable);
        for (size_t lane = 0; lane < JG_LANES; lane++) {
            spectrum_equals_a_direct_dft(&d.frames, count, lane);
            mfcc_equal_plain_loops(&d.frames, lane);
            pitch_and_rhythm_are_the_buzz_s(&d, lane);
        }
        rows_agree((float *)d.frames.feature, (float *)portable.frames.feature, JG_FRAME_FEATURES);
        rows_agree((float *)d.fine, (float *)portable.fine, JG_FINE_FEATURES);
        rows_agree(d.envelope, portable.envelope, JG_ENVELOPE_FEATURES);
        for (size_t i = 0; i < JG_PHYSICS_FEATURES; i++) CHECK_NEAR(d.physics[i], portable.physics[i], 2e-3);
    }
}
