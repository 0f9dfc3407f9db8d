/* frames.h: JG_LANES sound frames on their way through the spectrum and features. */
#pragma once
#include "common/fft.h"

#define JG_SOUND_RATE 8000
#define JG_SOUND_FRAME 512
#define JG_SOUND_FRAME_S ((double)JG_SOUND_FRAME / JG_SOUND_RATE)
#define JG_SOUND_BINS (JG_SOUND_FRAME / 2 + 1)
#define JG_FIRST_BIN 2 /* the window spreads a constant offset over bins 0 and 1 */
#define JG_MELS 26
#define JG_MFCCS 13
#define JG_ENVELOPE_STEPS 8 /* a frame, of 8 ms each */
#define JG_ROUGH_BANDS 4
#define JG_PAST_FRAMES 8 /* that a history holds */

enum { JG_CENTROID = JG_MFCCS, JG_BANDWIDTH, JG_ROLLOFF, JG_FLUX, JG_RELATIVE_ENTROPY, JG_FRAME_FEATURES };

/* Read-only once made. Between two neighbouring mel points, one filter rises as the one before it falls. */
typedef struct {
    size_t first_bin[JG_MELS + 2]; /* at or above each mel point */
    float rising[JG_SOUND_BINS];   /* each bin's weight in the rising filter */
    float dct[JG_MFCCS][JG_MELS];
} jg_mel_bank;

/* The spectra of the frames before, which flux and relative entropy compare with. All zeros is a fresh stream. */
typedef struct {
    JG_ALIGNED float share[JG_SOUND_BINS][JG_PAST_FRAMES + JG_LANES]; /* the past frames, then the ones in hand */
    int started;
} jg_spectrum_history;

typedef struct {
    JG_ALIGNED jg_lanes share[JG_SOUND_BINS]; /* of the power from JG_FIRST_BIN up; not valid below it */
    jg_lanes power;                           /* the sum that the shares are of */
    jg_lanes mel_db[JG_MELS];                 /* of the shares */
    jg_lanes feature[JG_FRAME_FEATURES];
    jg_lanes energy[JG_ENVELOPE_STEPS][JG_ROUGH_BANDS];     /* of each step, in four rough bands */
    jg_lanes fourth[JG_ENVELOPE_STEPS][JG_ROUGH_BANDS - 1]; /* the sum of fourth powers, in all but the lowest */
} jg_sound_frames;

void jg_mel_bank_init(jg_mel_bank *bank);
