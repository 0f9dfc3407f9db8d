/* pcm.h: a host's samples, read where they lie. */
#pragma once
#include "common/base.h"

#define JG_LOUDEST 32.0f /* decoders and filters overshoot full scale, but never this far */
#define JG_LOUDEST_FILTERED (8 * JG_LOUDEST)
#define JG_MAX_CHANNELS 64

JG_INLINE size_t jg_pcm_bytes(const jg_pcm *pcm) {
    return pcm->length * pcm->channels * (pcm->is_int16 ? sizeof(int16_t) : sizeof(float));
}

/* Splits off up to `length` samples from the front. */
JG_INLINE jg_pcm jg_pcm_take(jg_pcm *pcm, size_t length) {
    jg_pcm front = *pcm;
    front.length = jg_min(length, pcm->length);
    pcm->values = (const char *)pcm->values + jg_pcm_bytes(&front);
    pcm->length -= front.length;
    return front;
}
