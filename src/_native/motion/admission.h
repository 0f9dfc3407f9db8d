/* admission.h: decides whether an accelerometer frame is worth classifying (Lu et al. 2010, section 3.1.2). */
#pragma once
#include "common/base.h"

typedef struct {
    int has_gravity;
    float max_turn; /* g: the largest change of the gravity estimate from one frame to the next */
    float min_rate; /* Hz, of the input */
    /* When the user handled the device: sorted intervals that do not overlap, owned by the caller. */
    const double *handled_from, *handled_to;
    size_t handled;
} jg_admission_rules;

typedef struct {
    double start, end;
    int opens_run;
    float input_rate, gravity[3];
    int out_of_range; /* a hard shake, a stuck axis or a wrong unit */
    int falls;        /* it holds a spell of free fall */
} jg_frame_facts;

/* `last` holds the previous frame's gravity and is updated. `turn` receives the distance from it.
 * A frame that is out of range leaves no gravity to compare with, so it costs the next frame nothing. */
jg_verdict jg_admit(const jg_admission_rules *rules, const jg_frame_facts *frame, float last[3], float *turn);
