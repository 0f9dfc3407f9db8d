/* gate.h: admission by loudness, and the microphone's duty cycle (Lu et al. 2010, section 3.2.1). */
#pragma once
#include "common/error.h"

typedef struct {
    float threshold;       /* RMS, with full scale at 1 */
    uint32_t hold;         /* frames admitted after a loud one */
    float longest_sleep_s; /* the duty cycle's floor */
} jg_gate_settings;

/* Fails if the threshold, the hold or the duty is out of range. */
bool jg_gate_configure(jg_gate_settings *gating, const jg_sound_settings *settings, jg_error *error);

/* One per stream. All zeros is a fresh stream. */
typedef struct {
    uint32_t held;   /* frames still to admit */
    uint32_t awake;  /* frames still to listen to after a wake-up */
    float backoff_s; /* grows with every quiet frame */
    float sleep_s;   /* the advice to the host: 0 means keep listening */
} jg_gate;

typedef enum { JG_QUIET, JG_HELD, JG_LOUD } jg_loudness;

/* Takes the next frame's level. The frame is admitted unless the result is JG_QUIET. */
jg_loudness jg_gate_step(jg_gate *gate, const jg_gate_settings *settings, float rms);

/* Something stirred: listen without a break for as long as the hold. */
void jg_gate_wake(jg_gate *gate, const jg_gate_settings *settings);

/* So many frames went unrecorded. The advice is to listen until the next frame is judged. */
void jg_gate_skip(jg_gate *gate, double frames);
