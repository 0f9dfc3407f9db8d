#include "motion/cadence.h"

#include <math.h>
#include <string.h>

#include "motion/tables.h"
#include "simd/kernels.h"

#define FADING 0.6f         /* of the powers, a block */
#define LASTING_FADING 0.2f /* of the lasting energy, a block */
#define LASTING_SHARE 0.8f  /* of the energy, which the lasting energy rises to at once */
#define STILL_G 0.012f
#define STRIDE_WEIGHT 0.4f /* what each of the family counts, beside the step's own rate */
#define BETWEEN_WEIGHT 0.5f
#define OVERTONE_WEIGHT 0.5f
#define MOST_OVERTONES 0.7f
enum { FIFTH = 4, SLOW = 8 /* the bands up to 67 steps a minute */ };

void jg_cadence_start(jg_cadence *cadence, size_t channels, const float *level) {
    cadence->channels = channels;
    for (size_t c = 0; c < channels; c++)
        for (size_t i = 0; i < JG_STEP_HISTORY; i++) cadence->channel[c].history[i] = level[c];
}

/* Returns the variance of the last two blocks. */
static float remember(jg_cadence_channel *channel, const float *block) {
    float *history = channel->history;
    float kept[JG_STEP_HISTORY - JG_STEP_BLOCK];
    memcpy(kept, history + JG_STEP_BLOCK, sizeof kept);
    memcpy(history, kept, sizeof kept);
    memcpy(history + JG_STEP_HISTORY - JG_STEP_BLOCK, block, JG_STEP_BLOCK * sizeof *block);
    const float *recent = history + JG_STEP_HISTORY - 2 * JG_STEP_BLOCK;
    float sums[4] = {0}, squares[4] = {0};
    for (size_t first = 0; first < 2 * JG_STEP_BLOCK; first += 4)
        for (size_t j = 0; j < 4; j++) {
            float x = recent[first + j] - block[0];
            sums[j] += x;
            squares[j] += x * x;
        }
    float mean = ((sums[0] + sums[1]) + (sums[2] + sums[3])) / (2 * JG_STEP_BLOCK);
    return ((squares[0] + squares[1]) + (squares[2] + squares[3])) / (2 * JG_STEP_BLOCK) - mean * mean;
}

/* The RMS in g from which each effort begins. Over three axes, a swinging limb adds to it. */
static const float length_g[JG_EFFORTS] = {0, 0.075f, 0.2f, 0.33f, 0.495f};
static const float axes_g[JG_EFFORTS] = {0, 0.12f, 0.2f, 0.6f, 0.9f};

static jg_effort effort_of(const jg_cadence *cadence) {
    const float *from = cadence->channels == 1 ? length_g : axes_g;
    if (cadence->energy > from[JG_VIOLENT] * from[JG_VIOLENT]) return JG_VIOLENT;
    if (cadence->energy > from[JG_VIGOROUS] * from[JG_VIGOROUS]) return JG_VIGOROUS;
    if (cadence->lasting_energy > from[JG_GENTLE] * from[JG_GENTLE]) return JG_GENTLE;
    return cadence->lasting_energy > from[JG_MILD] * from[JG_MILD] ? JG_MILD : JG_FAINT;
}

/* A slow step is a jolt and a lull, so it has overtones. They count for less than the rate itself, or any gentle
 * walk would pass for the overtone of a slow one. */
static float slow_family(const float *size) {
    float overtones = OVERTONE_WEIGHT * (size[JG_OCTAVE] + size[JG_OCTAVE + FIFTH]);
    float most = MOST_OVERTONES * size[0];
    return size[0] + (overtones < most ? overtones : most);
}

static float family(const float *size) {
    return STRIDE_WEIGHT * size[-JG_OCTAVE] + size[0] + BETWEEN_WEIGHT * size[FIFTH] +
           OVERTONE_WEIGHT * size[JG_OCTAVE];
}

static int likeliest_band(const jg_cadence *cadence, float *amplitude) {
    const float *prior = jg_cadences.prior[effort_of(cadence)];
    const float *loyalty = jg_cadences.loyalty + JG_SCORED - cadence->band;
    float size[JG_SCORED + JG_OCTAVE + 1] = {0};
    float score[JG_SCORED];
    for (size_t i = 0; i < JG_RESONATORS; i++) size[i] = sqrtf(cadence->power[i]);
    for (size_t band = 0; band < SLOW; band++) score[band] = slow_family(size + band) * prior[band] * loyalty[band];
    for (size_t band = SLOW; band < JG_SCORED; band++) score[band] = family(size + band) * prior[band] * loyalty[band];
    int best = cadence->band;
    int rivals = 0;
    for (int band = 0; band < JG_SCORED; band++) rivals += score[band] > score[cadence->band];
    for (int band = 0; rivals && band < JG_CADENCES; band++) best = score[band] > score[best] ? band : best;
    *amplitude = size[best];
    return best;
}

/* One round of power iteration a block follows the main axis without ever flipping it. */
static void filter_along_movement(const jg_kernels *kernels, jg_cadence *cadence, float *out) {
    float filtered[3][JG_STEP_BLOCK + 2];
    float next[3];
    float length = 0;
    for (size_t i = 0; i < 3; i++)
        kernels->filter_block(&cadence->channel[i], jg_cadences.wavelet[cadence->band], filtered[i]);
    for (size_t i = 0; i < 3; i++) {
        next[i] = 1e-6f;
        for (size_t j = 0; j < 3; j++) {
            float product = 0;
            for (size_t k = 1; k <= JG_STEP_BLOCK; k++) product += filtered[i][k] * filtered[j][k];
            cadence->covariance[i][j] += (product - cadence->covariance[i][j]) / 8;
            next[i] += cadence->covariance[i][j] * cadence->axis[j];
        }
        length += next[i] * next[i];
    }
    for (size_t i = 0; i < 3; i++) cadence->axis[i] = next[i] / sqrtf(length + 1e-20f);
    const float *axis = cadence->axis;
    for (size_t k = 0; k < JG_STEP_BLOCK + 2; k++)
        out[k] = filtered[0][k] * axis[0] + filtered[1][k] * axis[1] + filtered[2][k] * axis[2];
}

int jg_cadence_follow(const jg_kernels *kernels, jg_cadence *cadence, const float *block, size_t stride,
                      jg_rhythm *rhythm) {
    float variance = 0;
    for (size_t c = 0; c < cadence->channels; c++) variance += remember(&cadence->channel[c], block + c * stride);
    cadence->energy += FADING * (variance - cadence->energy);
    float faded = cadence->lasting_energy + LASTING_FADING * (cadence->energy - cadence->lasting_energy);
    cadence->lasting_energy = faded > LASTING_SHARE * cadence->energy ? faded : LASTING_SHARE * cadence->energy;
    for (size_t i = 0; i < JG_RESONATORS; i++) cadence->power[i] *= 1 - FADING;
    if (cadence->energy < STILL_G * STILL_G) return 0;
    for (size_t c = 0; c < cadence->channels; c++)
        kernels->resonate(&jg_step_resonators, &cadence->channel[c], FADING, cadence->power);
    cadence->band = likeliest_band(cadence, &rhythm->amplitude);
    rhythm->energy = cadence->energy;
    rhythm->hz = jg_cadences.hz[cadence->band];
    if (cadence->channels == 1)
        kernels->filter_block(cadence->channel, jg_cadences.wavelet[cadence->band], rhythm->height);
    else filter_along_movement(kernels, cadence, rhythm->height);
    return 1;
}
