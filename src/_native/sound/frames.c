#include "sound/frames.h"

#include <math.h>

#define LOWEST_HZ 32.0

static double mel_point_in_bins(size_t point) {
    double low = log1p(LOWEST_HZ / 700), high = log1p(JG_SOUND_RATE / 2.0 / 700);
    return 700 * expm1(low + (high - low) * (double)point / (JG_MELS + 1)) * JG_SOUND_FRAME / JG_SOUND_RATE;
}

void jg_mel_bank_init(jg_mel_bank *bank) {
    for (size_t point = 0; point < JG_MELS + 2; point++)
        bank->first_bin[point] = jg_min((size_t)ceil(mel_point_in_bins(point)), JG_SOUND_BINS - 1);
    for (size_t point = 0; point <= JG_MELS; point++) {
        double from = mel_point_in_bins(point), to = mel_point_in_bins(point + 1);
        for (size_t bin = bank->first_bin[point]; bin < bank->first_bin[point + 1]; bin++)
            bank->rising[bin] = (float)(((double)bin - from) / (to - from));
    }
    for (size_t k = 0; k < JG_MFCCS; k++)
        for (size_t mel = 0; mel < JG_MELS; mel++)
            bank->dct[k][mel] =
                (float)(sqrt((k ? 2.0 : 1.0) / JG_MELS) * cos(JG_PI * (double)k * ((double)mel + 0.5) / JG_MELS));
}
