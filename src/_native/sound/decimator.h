/* decimator.h: a host's samples, at any rate and with any channels, to frames of mono at 8 kHz.
 *
 * Each sample is checked, converted and mixed as it is first read. A short polyphase filter then gives 16 kHz, and
 * a sharp one halves that. filters.h designs both. They delay nothing: output sample i is at
 * i / 8000 s, and comes once the input is past the end of its frame by as far as the filters reach. */
#pragma once
#include "common/archive.h"
#include "common/arena.h"
#include "simd/kernels.h"

/* One per stream, used by one thread at a time. It holds no pointer to itself, so a copy of its bytes restores it. */
typedef struct {
    const jg_kernels *kernels;
    jg_polyphase first_stage;
    jg_halving second_stage;
    uint64_t taken;    /* input samples since the reset */
    uint64_t given;    /* output samples since the reset */
    uint64_t position; /* in `mono`, of the first tap for the next sample at 16 kHz */
    size_t held;       /* samples in `mono` */
    int refused;       /* it met a float that is not within JG_LOUDEST, and reads no more until it is restored */
    JG_ALIGNED float mono[]; /* and after it a jg_sample_pairs, unless the input is at 8 kHz */
} jg_decimator;

bool jg_check_sound_rate(double rate, jg_error *error);

/* A decimator for a rate that passed, and then its filters; or NULL while the arena only measures. */
jg_decimator *jg_decimator_make(jg_arena *arena, const jg_kernels *kernels, double rate, bool quick);

/* The bytes of a decimator with this first stage, without its filters. */
size_t jg_decimator_size(const jg_polyphase *first_stage);

/* Starts a fresh stream. */
void jg_decimator_reset(jg_decimator *d);

void jg_decimator_fields(jg_archive *archive, jg_decimator *d);

/* At least as many frames as `length` more input samples, and then draining, can complete. */
size_t jg_frames_due(const jg_decimator *d, size_t length);

/* Whether all the values are ones that the decimator accepts. It names the first that is not. */
bool jg_pcm_check(const jg_kernels *kernels, const jg_pcm *pcm, jg_error *error);

/* Writes the mean of the channels of acceptable samples, with full scale at 1. */
void jg_mix_down(const jg_kernels *kernels, const jg_pcm *pcm, float *out);

/* Consumes `pcm` until a frame is complete and returns that frame, or NULL once `pcm` is used up or refused. The
 * frame is in `out`, unless the input holds it as it is. Never allocates; chunk boundaries do not affect the output. */
const float *jg_next_frame(jg_decimator *d, jg_pcm *pcm, float out[JG_SOUND_FRAME]);

/* At the end of a stream: writes the next of the samples still owed, as if silence followed, and returns how many.
 * Call it until that is under a frame, and then reset. */
size_t jg_drain_frame(jg_decimator *d, float out[JG_SOUND_FRAME]);
