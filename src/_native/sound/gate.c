#include "sound/gate.h"

#include <math.h>

#include "sound/frames.h"

#define FRAME_S ((float)JG_SOUND_FRAME_S)
#define BACKOFF 1.5f

bool jg_gate_configure(jg_gate_settings *gating, const jg_sound_settings *s, jg_error *error) {
    bool fits = jg_check_range("threshold_dbfs", s->threshold_dbfs, -140, 0, error) &&
                jg_check_range("hold_s", s->hold_s, 0, 3600, error) &&
                jg_check_range("min_duty", s->min_duty, 1e-4, 1, error);
    if (!fits) return false;
    gating->threshold = (float)pow(10, s->threshold_dbfs / 20);
    gating->hold = (uint32_t)rint(s->hold_s / JG_SOUND_FRAME_S);
    gating->longest_sleep_s = (float)(JG_SOUND_FRAME_S * (1 / s->min_duty - 1));
    return true;
}

jg_loudness jg_gate_step(jg_gate *gate, const jg_gate_settings *settings, float rms) {
    jg_loudness loudness = rms > settings->threshold ? JG_LOUD : gate->held ? JG_HELD : JG_QUIET;
    gate->held = loudness == JG_LOUD ? settings->hold : gate->held - (gate->held > 0);
    float longer = gate->backoff_s > 0 ? gate->backoff_s * BACKOFF : FRAME_S;
    if (longer > settings->longest_sleep_s) longer = settings->longest_sleep_s;
    gate->backoff_s = loudness == JG_QUIET && !gate->awake ? longer : 0;
    gate->sleep_s = gate->backoff_s;
    gate->awake -= gate->awake > 0;
    return loudness;
}

void jg_gate_wake(jg_gate *gate, const jg_gate_settings *settings) {
    gate->awake = settings->hold;
    gate->sleep_s = 0;
    gate->backoff_s = 0;
}

void jg_gate_skip(jg_gate *gate, double frames) {
    gate->held = frames < gate->held ? gate->held - (uint32_t)frames : 0;
    gate->sleep_s = 0;
}
