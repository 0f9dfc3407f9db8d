#include "sound/window.h"

#include <string.h>

unsigned jg_sound_groups_for(size_t column) {
    if (column >= JG_PHYSICS_AT) return JG_WANT_PHYSICS;
    if (column >= JG_TEXTURE_AT) return JG_WANT_TEXTURE;
    if (column >= JG_MFCC_AT) return JG_WANT_MFCC;
    bool is_change = column > JG_SHAPE_AT && JG_CENTROID + (column - 1) % (JG_FRAME_FEATURES - JG_CENTROID) >= JG_FLUX;
    return is_change ? JG_WANT_SHAPE | JG_WANT_CHANGE : JG_WANT_SHAPE;
}

void jg_analyser_init(jg_sound_analyser *analyser, const jg_kernels *kernels) {
    analyser->kernels = kernels;
    jg_fft_plan_init(&analyser->plan, JG_SOUND_FRAME);
    jg_mel_bank_init(&analyser->bank);
}

/* Writes the means of n frame features, from `first` on, and then their variances. */
static void summarise(const jg_sound_window *w, size_t first, size_t n, float *out) {
    float value[JG_WINDOW_FRAMES][JG_MFCCS], mean[JG_MFCCS] = {0}, squares[JG_MFCCS] = {0}, count = (float)w->count;
    for (size_t frame = 0; frame < w->count; frame++)
        for (size_t i = 0; i < n; i++) {
            value[frame][i] = w->batch[frame / JG_LANES].feature[first + i][frame % JG_LANES];
            mean[i] += value[frame][i];
        }
    for (size_t i = 0; i < n; i++) mean[i] /= count;
    for (size_t frame = 0; frame < w->count; frame++)
        for (size_t i = 0; i < n; i++) squares[i] += (value[frame][i] - mean[i]) * (value[frame][i] - mean[i]);
    for (size_t i = 0; i < n; i++) {
        out[i] = mean[i];
        out[n + i] = squares[i] / count;
    }
}

static float low_energy_rate(const jg_sound_window *w) {
    float total = 0, low = 0, count = (float)w->count;
    for (size_t i = 0; i < w->count; i++) total += w->rms[i] * w->rms[i];
    for (size_t i = 0; i < w->count; i++) low += (float)(w->rms[i] * w->rms[i] < 0.5f * total / count);
    return low / count;
}

static void describe_shape(jg_sound_window *w, jg_sound_analyser *a, unsigned wanted) {
    int with_change = (wanted & JG_WANT_CHANGE) != 0;
    int with_bands = (wanted & JG_WANT_BANDS) != 0;
    jg_spectrum_history *history = with_change ? &a->history : NULL;
    if (!with_change) a->history.started = 0;
    for (size_t first = 0; first < w->count; first += JG_LANES) {
        const float *row[JG_LANES];
        for (size_t lane = 0; lane < JG_LANES; lane++) row[lane] = w->frame[jg_min(first + lane, w->count - 1)];
        a->kernels->sound->sound_spectrum(&a->plan, row, jg_min(w->count - first, JG_LANES), with_bands, history,
                                          &w->batch[first / JG_LANES]);
    }
    w->feature[JG_SHAPE_AT] = low_energy_rate(w);
    summarise(w, JG_CENTROID, JG_FRAME_FEATURES - JG_CENTROID, w->feature + JG_SHAPE_AT + 1);
}

static void describe_mfcc(jg_sound_window *w, jg_sound_analyser *a) {
    for (size_t first = 0; first < w->count; first += JG_LANES)
        a->kernels->sound->sound_mfcc(&a->bank, &w->batch[first / JG_LANES]);
    summarise(w, 0, JG_MFCCS, w->feature + JG_MFCC_AT);
}

static void weigh_frames(jg_sound_window *w, const float *by_loudness) {
    size_t groups = (w->count + JG_FRAME_GROUP - 1) / JG_FRAME_GROUP;
    float even = 1 / (float)w->count;
    float after_another = 1 / (float)(w->count - groups);
    memset(w->weights, 0, sizeof w->weights);
    for (size_t frame = 0; frame < w->count; frame++) {
        jg_frame_weights *weights = &w->weights[frame / JG_LANES];
        size_t lane = frame % JG_LANES;
        weights->even[lane] = even;
        weights->loud[lane] = by_loudness[frame];
        weights->after_another[lane] = frame % JG_FRAME_GROUP ? after_another : 0;
    }
}

/* Kept apart, so that its stack is free again for the other kernels. */
JG_APART void describe_harmonics(jg_sound_window *w, jg_sound_analyser *a, const float *weight, jg_physics_sums *sums) {
    JG_ALIGNED jg_lanes fine[JG_WINDOW_BATCHES][JG_FINE_FEATURES];
    for (size_t i = 0; i * JG_LANES < w->count; i++)
        a->kernels->sound->sound_harmonics(&a->texture->cepstrum, &w->batch[i], &w->weights[i], fine[i], sums);
    jg_summarise_harmonics(fine, weight, w->count, w->feature + JG_TEXTURE_AT);
}

static void describe_texture(jg_sound_window *w, jg_sound_analyser *a, int with_physics) {
    const jg_sound_kernels *kernels = a->kernels->sound;
    jg_physics_sums sums = {0};
    size_t batches = (w->count + JG_LANES - 1) / JG_LANES;
    float *out = w->feature + JG_TEXTURE_AT, weight[JG_WINDOW_FRAMES], total = 1e-20f;
    for (size_t i = 0; i < w->count; i++) total += w->rms[i];
    for (size_t i = 0; i < w->count; i++) weight[i] = w->rms[i] / total;
    weigh_frames(w, weight);
    describe_harmonics(w, a, weight, &sums);
    jg_summarise_bands(w->batch, weight, w->count, out);
    kernels->sound_envelope(&a->texture->envelope, w->batch, w->count, w->weights, out, &sums);
    if (!with_physics) return;
    const jg_steady_spectrum *before = &a->steady[a->last_steady];
    a->last_steady = 1 - a->last_steady;
    kernels->sound_physics(&sums, w->batch, w->weights, batches, before, &a->steady[a->last_steady],
                           w->feature + JG_PHYSICS_AT);
}

void jg_window_describe(jg_sound_window *w, jg_sound_analyser *analyser, unsigned wanted) {
    if (wanted & JG_WANT_PHYSICS) wanted |= JG_WANT_TEXTURE;              /* whose kernels gather its sums */
    if (wanted & JG_WANT_TEXTURE) wanted |= JG_WANT_MFCC | JG_WANT_BANDS; /* for its mel bands and its envelope */
    unsigned missing = (wanted | JG_WANT_SHAPE) & ~w->computed;
    if (!w->computed && !(wanted & JG_WANT_PHYSICS)) analyser->steady[analyser->last_steady].known = 0;
    if (missing & JG_WANT_SHAPE) describe_shape(w, analyser, wanted);
    if (missing & JG_WANT_MFCC) describe_mfcc(w, analyser);
    if (missing & JG_WANT_TEXTURE) describe_texture(w, analyser, (wanted & JG_WANT_PHYSICS) != 0);
    w->computed |= missing;
}

void jg_analyser_forget(jg_sound_analyser *analyser) {
    analyser->history.started = 0;
    analyser->steady[analyser->last_steady].known = 0;
}

int jg_sound_frame_features(jg_sound_analyser *a, const float *samples, size_t frames, jg_sound_frames *f, float *out) {
    uint64_t mode = jg_flush_denormals();
    int finite = 1;
    for (size_t first = 0; first < frames; first += JG_LANES) {
        size_t count = jg_min(frames - first, JG_LANES);
        const float *row[JG_LANES];
        jg_point_lanes(row, samples + first * JG_SOUND_FRAME, JG_SOUND_FRAME, count);
        a->kernels->sound->sound_spectrum(&a->plan, row, count, 0, &a->history, f);
        a->kernels->sound->sound_mfcc(&a->bank, f);
        finite &= a->kernels->all_within(f->power, JG_LANES, 1e17f); /* any bad sample shows in its frame's power */
        for (size_t lane = 0; lane < count; lane++)
            jg_take_lane(f->feature, JG_FRAME_FEATURES, lane, out + (first + lane) * JG_FRAME_FEATURES);
    }
    jg_float_mode_restore(mode);
    return finite ? 0 : -1;
}
