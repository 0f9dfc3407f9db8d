#include "motion/steps.h"

#include <math.h>
#include <string.h>

#include "simd/vec_portable.h"

#define USUAL_HZ 1.5f /* the two heights below hold from this rate of steps */
#define WEAKEST_G 0.04f
#define CLEAR_G 0.06f
#define LEAST_SHARE 0.35f /* of the rhythm's amplitude */
#define SOONEST 0.55      /* periods from one peak to the next */
#define MISSED 1.75       /* from here a peak was lost between the two */
#define LATEST 2.7
#define STEPS_TO_BELIEVE 4
#define WALKING_RATE_HZ 4.5f /* slower input cannot show a walk's steps, */
#define RUNNING_RATE_HZ 7.0f /* or a run's */
#define RUNNING_G 0.6f       /* RMS */

static void release_held(jg_step_state *s, jg_step_rows *out) {
    for (size_t i = 0; i < s->held_count; i++) jg_append_step(out, s->held[i]);
    s->held_count = 0;
}

static void hold(jg_step_state *s, double at, float hz) {
    /* Left and right steps differ, so the cadence is that of a whole stride. */
    float cadence = s->peaks == 2 ? (float)(120 / (at - s->before[1])) : 60 * hz;
    s->peaks += s->peaks < 2;
    s->before[1] = s->before[0];
    s->before[0] = at;
    if (s->held_count == JG_HELD_STEPS) memmove(s->held, s->held + 1, --s->held_count * sizeof *s->held);
    s->held[s->held_count++] = (jg_step){s->origin + at, cadence};
}

/* A slow walk is fainter: its bounce falls with the square of the tempo, and its jolts in proportion. */
static float expected_strength(float hz) {
    float tempo = hz / USUAL_HZ;
    return tempo < 1 ? tempo * sqrtf(tempo) : 1;
}

static void take_peak(jg_step_state *s, double at, float height, float hz, jg_step_rows *out) {
    double periods = s->peaks ? (at - s->before[0]) * hz : INFINITY;
    if (periods < SOONEST) return;
    if (periods > (s->walking ? LATEST : 1.7)) {
        s->peaks = 0;
        s->walking = 0;
        s->held_count = 0;
    }
    if (s->walking && periods > MISSED) hold(s, (s->before[0] + at) / 2, hz);
    int is_clear = height > CLEAR_G * expected_strength(hz);
    s->in_rhythm = is_clear && periods > 0.7 && periods < 1.35 ? s->in_rhythm + !s->walking : 0;
    s->walking |= s->in_rhythm >= STEPS_TO_BELIEVE;
    hold(s, at, hz);
    if (s->walking) release_held(s, out);
}

static bool may_show_steps(const jg_step_state *s, const jg_rhythm *rhythm) {
    bool is_running = rhythm->energy > RUNNING_G * RUNNING_G;
    return rhythm->moves && s->input_rate >= (is_running ? RUNNING_RATE_HZ : WALKING_RATE_HZ);
}

/* Appends the places of a block's peaks, counted from `first`, and returns the new count. It has no branch, since
 * where peaks fall cannot be foreseen. */
static size_t list_peaks(const jg_rhythm *rhythm, size_t first, uint8_t *place, size_t count) {
    float weakest = WEAKEST_G * expected_strength(rhythm->hz);
    float least = LEAST_SHARE * rhythm->amplitude > weakest ? LEAST_SHARE * rhythm->amplitude : weakest;
    int32_t is_peak[JG_STEP_BLOCK];
    for (size_t i = 0; i < JG_STEP_BLOCK; i += JG_LANES) {
        vec height = v_load(rhythm->height + i + 1);
        vec rises = v_and(v_less(v_load(rhythm->height + i), height), v_set(1));
        vec falls_short = v_less(height, v_max(v_load(rhythm->height + i + 2), v_set(least)));
        jg_lanes flags;
        v_store(flags, v_number_to_bits(v_select(falls_short, v_set(0), rises)));
        memcpy(is_peak + i, flags, sizeof flags);
    }
    for (size_t i = 0; i < JG_STEP_BLOCK; i++) {
        place[count] = (uint8_t)(first + i);
        count += (size_t)is_peak[i];
    }
    return count;
}

static void advance(jg_step_finder *finder, jg_step_signal signal, size_t blocks) {
    jg_step_state *s = &finder->state;
    jg_rhythm rhythms[JG_STEP_BLOCKS];
    finder->kernels->follow_cadence(&s->cadence, signal, blocks, rhythms);
    int64_t first = s->samples - JG_STEP_DELAY;
    s->samples += (int64_t)(blocks * JG_STEP_BLOCK);

    uint8_t place[JG_STEP_BLOCKS * JG_STEP_BLOCK];
    size_t peaks = 0;
    for (size_t block = first < 0 ? (size_t)-first / JG_STEP_BLOCK : 0; block < blocks; block++)
        if (may_show_steps(s, &rhythms[block]))
            peaks = list_peaks(&rhythms[block], block * JG_STEP_BLOCK, place, peaks);
    for (size_t i = 0; i < peaks; i++) {
        const jg_rhythm *rhythm = &rhythms[place[i] / JG_STEP_BLOCK];
        const float *height = rhythm->height + 1 + place[i] % JG_STEP_BLOCK;
        float rise = height[0] - height[-1];
        float fall = height[0] - height[1];
        double at = ((double)(first + place[i]) + (rise - fall) / (2 * (rise + fall))) / JG_STEP_RATE;
        if (at >= 0 && at <= s->seconds) take_peak(s, at, height[0], rhythm->hz, finder->out);
    }
}

static void fill(float *out, size_t n, float value) {
    for (size_t i = 0; i < n; i++) out[i] = value;
}

void jg_steps_interrupt(jg_step_finder *finder) {
    jg_step_state *s = &finder->state;
    if (!s->samples) return;
    jg_step_signal held;
    for (size_t c = 0; c < 3; c++) fill(held[c], JG_COUNT(held[c]), s->last[c]);
    advance(finder, held, JG_STEP_DELAY / JG_STEP_BLOCK);
    s->samples = 0;
}

/* Kept apart, so that its stack is free again for the cadence. */
JG_APART void read_signal(jg_step_finder *finder, const jg_stretch *stretch, jg_step_signal signal) {
    jg_step_state *s = &finder->state;
    s->cadence.channels = finder->has_gravity ? 1 : 3;
    for (size_t c = 0; c < s->cadence.channels; c++) {
        float samples[1 + JG_MOTION_FRAME];
        finder->kernels->read_step_channel(stretch, finder->has_gravity, c, samples + 1);
        samples[0] = s->samples ? s->last[c] : samples[1];
        s->last[c] = samples[JG_MOTION_FRAME];
        finder->kernels->halve_rate(samples, signal[c]);
        if (!s->samples) fill(s->cadence.channel[c].history, JG_STEP_HISTORY, samples[0]);
    }
}

static void take_stretch(jg_step_finder *finder, const jg_stretch *stretch) {
    jg_step_state *s = &finder->state;
    jg_step_signal signal;
    read_signal(finder, stretch, signal);
    if (!s->samples || stretch->count == JG_MOTION_FRAME) s->input_rate = stretch->input_rate;
    s->seconds += (double)stretch->count / JG_MOTION_RATE;
    advance(finder, signal, (stretch->count + 2 * JG_STEP_BLOCK - 1) / (2 * JG_STEP_BLOCK));
}

void jg_steps_observe(void *finder, const jg_stretch *stretch) {
    jg_step_finder *f = finder;
    if (stretch->opens_run || !f->state.samples) f->state = (jg_step_state){.origin = stretch->start};
    if (stretch->count) take_stretch(f, stretch);
    if (stretch->count < JG_MOTION_FRAME) jg_steps_interrupt(f);
}
