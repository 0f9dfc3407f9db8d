/* step_gate.h: holds footfalls until their activity is known. Pedals, roads and busy hands have a rhythm too. */
#pragma once
#include "motion/steps.h"

#define JG_WAITING_STEPS JG_FULL_OR_SMALL(512, 128)
#define JG_GATE_FRAMES JG_FULL_OR_SMALL(64, 32)

typedef enum {
    JG_NOT_LABELLED, /* yet */
    JG_ON_FOOT,      /* footfalls count, unless their own frame is nothing like a walk or a run */
    JG_RIDING,       /* none count */
    JG_IN_PLACE      /* they count where a frame looks like a walk or a run too brief to change the label */
} jg_footing;

typedef struct {
    double start;
    float gait; /* the probability of walking or running */
    jg_footing footing;
} jg_gate_frame;

/* One per stream. Set the counts to zero for a fresh one. Both rings are indexed by counts that only grow. */
typedef struct {
    uint64_t frames, labelled, steps, decided;
    uint64_t current; /* the frame of the last footfall that was decided */
    jg_gate_frame frame[JG_GATE_FRAMES];
    jg_step step[JG_WAITING_STEPS];
} jg_step_gate;

/* Frames, their labels and footfalls each come in time order. A label covers the frames that start before `end`. */
void jg_gate_add_frame(jg_step_gate *gate, double start, float gait);
void jg_gate_label(jg_step_gate *gate, double end, jg_footing footing);

/* Takes a frame's footfalls, and appends to `out` those now known to be steps. With `last`, none is left waiting. */
void jg_gate_pass(jg_step_gate *gate, const jg_step_rows *footfalls, int last, jg_step_rows *out);
