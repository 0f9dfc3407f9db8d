#include "sound/texture.h"

#include <math.h>

#define COLUMNS 16  /* the bands or the fine features, padded so that the loops vectorise */
#define VOICED 9.0f /* noise seldom has a higher JG_VOICING */

void jg_texture_plans_init(jg_texture_plans *plans) {
    jg_fft_plan_init(&plans->envelope, JG_ENVELOPE_LENGTH);
    jg_fft_plan_init(&plans->cepstrum, JG_CEPSTRUM_LENGTH);
}

typedef struct {
    float mean[COLUMNS], loud[COLUMNS], spread[COLUMNS], least[COLUMNS], most[COLUMNS], change[COLUMNS];
} summary;

static summary summary_of(float value[][COLUMNS], const float *weight, size_t count) {
    summary s = {0};
    float share = 1 / (float)count;
    for (size_t i = 0; i < COLUMNS; i++) {
        s.least[i] = value[0][i];
        s.most[i] = value[0][i];
    }
    for (size_t frame = 0; frame < count; frame++)
        for (size_t i = 0; i < COLUMNS; i++) {
            float x = value[frame][i];
            s.mean[i] += x * share;
            s.loud[i] += x * weight[frame];
            s.least[i] = x < s.least[i] ? x : s.least[i];
            s.most[i] = x > s.most[i] ? x : s.most[i];
        }
    for (size_t frame = 0; frame < count; frame++) {
        const float *now = value[frame], *before = value[frame - (frame > 0)];
        for (size_t i = 0; i < COLUMNS; i++) {
            s.spread[i] += (now[i] - s.mean[i]) * (now[i] - s.mean[i]) * share;
            s.change[i] += fabsf(now[i] - before[i]) * share;
        }
    }
    for (size_t i = 0; i < COLUMNS; i++) s.spread[i] = sqrtf(s.spread[i]);
    return s;
}

/* Each band's mean, of the columns from `column` on, over the frames of each group from `first_place` on. */
static void means_from_place(float value[][COLUMNS], size_t count, size_t column, size_t first_place, float *out) {
    float sum[JG_FINE_BANDS] = {0};
    size_t frames = 0;
    for (size_t frame = 0; frame < count; frame++) {
        if (frame % JG_FRAME_GROUP < first_place) continue;
        for (size_t band = 0; band < JG_FINE_BANDS; band++) sum[band] += value[frame][column + band];
        frames++;
    }
    for (size_t band = 0; band < JG_FINE_BANDS; band++) out[band] = sum[band] / (float)frames;
}

/* How clearly pitched the frames are, their mean pitch, and how much it holds still or glides. */
static void follow_pitch(float value[][COLUMNS], size_t count, float *out) {
    float total = 0, pitch = 0, held = 0, gliding = 0, before = 0;
    for (size_t frame = 0; frame < count; frame++) {
        float voiced = value[frame][JG_VOICING] > VOICED ? value[frame][JG_VOICING] - VOICED : 0;
        float step = fabsf(value[frame][JG_PITCH] - value[frame - (frame > 0)][JG_PITCH]);
        float both = voiced < before ? voiced : before;
        total += voiced;
        pitch += voiced * (value[frame][JG_PITCH] - 3.5f);
        if (step < 0.01f) held += both;
        else if (step < 0.3f) gliding += both;
        before = voiced;
    }
    out[0] = pitch / (total + 1);
    out[1] = held / (total + 1);
    out[2] = gliding / (total + 1);
}

void jg_summarise_harmonics(jg_lanes fine[][JG_FINE_FEATURES], const float *weight, size_t count, float *out) {
    float value[JG_WINDOW_FRAMES][COLUMNS] = {{0}};
    for (size_t frame = 0; frame < count; frame++)
        jg_take_lane(fine[frame / JG_LANES], JG_FINE_FEATURES, frame % JG_LANES, value[frame]);
    summary s = summary_of(value, weight, count);
    float lasting[JG_FINE_BANDS], enduring[JG_FINE_BANDS];
    means_from_place(value, count, JG_LASTING, 1, lasting);
    means_from_place(value, count, JG_ENDURING, 3, enduring);
    out += JG_HARMONICS_AT;
    for (size_t band = 0; band < JG_FINE_BANDS; band++) {
        *out++ = s.mean[band];
        *out++ = s.loud[band];
        *out++ = s.most[band];
        *out++ = lasting[band] / (s.mean[band] + 0.1f);
        *out++ = enduring[band] / (s.mean[band] + 0.1f);
    }
    *out++ = s.mean[JG_VOICING];
    *out++ = s.loud[JG_VOICING];
    *out++ = s.most[JG_VOICING];
    *out++ = s.spread[JG_VOICING];
    follow_pitch(value, count, out);
}

void jg_summarise_bands(const jg_sound_frames *batch, const float *weight, size_t count, float *out) {
    float value[JG_WINDOW_FRAMES][COLUMNS] = {{0}};
    for (size_t frame = 0; frame < count; frame++) {
        const jg_sound_frames *f = &batch[frame / JG_LANES];
        size_t lane = frame % JG_LANES;
        float level = 6.0206f * log2f(weight[frame] * (float)count + 0.01f);
        for (size_t band = 0; band < JG_MOVING_BANDS; band++)
            value[frame][band] = level + 0.5f * (f->mel_db[2 * band][lane] + f->mel_db[2 * band + 1][lane]);
    }
    summary s = summary_of(value, weight, count);
    out += JG_BANDS_AT;
    for (size_t band = 0; band < JG_MOVING_BANDS; band++) {
        *out++ = s.loud[band];
        *out++ = s.spread[band];
        *out++ = s.change[band];
        *out++ = s.mean[band] - s.least[band];
        *out++ = s.most[band] - s.mean[band];
    }
}
