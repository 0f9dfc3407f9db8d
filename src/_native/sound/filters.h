/* filters.h: designs the decimator's two stages: from any rate to 16 kHz, and from there to 8 kHz.
 *
 * The fine filters have the response of soxr's default quality, which training uses and for which stored models were
 * made. The quick ones are 5 dB lower at 3.7 kHz. That changes the labels of a model that leans on the top of the
 * band, so only a model with the setting `quick_filter` gets them. */
#pragma once
#include "sound/rates.h"

#define JG_SLOWEST_SOUND_HZ 1e3
#define JG_FASTEST_SOUND_HZ 1e6

/* Each stage without its taps, */
jg_polyphase jg_first_stage(double rate, bool quick);
jg_halving jg_second_stage(bool quick);

/* and the taps. */
void jg_design_first_stage(const jg_polyphase *stage, double rate, bool quick, float *taps);
void jg_design_second_stage(bool quick, float *taps);
