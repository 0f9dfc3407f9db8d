#include "motion/steps.h"

#include <math.h>
#include <string.h>

#define USUAL_HZ 1.5f /* the two heights below hold from this rate of steps */
#define WEAKEST_G 0.04f
#define CLEAR_G 0.06f
#define LEAST_SHARE 0.35f /* of the rhythm's amplitude */
#define SOONEST 0.55      /* periods from one peak to the next */
#define MISSED 1.75       /* from here a peak was lost between the two */
#define LATEST 2.7
#define STEPS_TO_BELIEVE 4
#define LARGEST_G 16.0f
#define WALKING_RATE_HZ 4.5f /* slower input cannot show a walk's steps, */
#define RUNNING_RATE_HZ 7.0f /* or a run's */
#define RUNNING_G 0.6f       /* RMS */
enum { HALVED = JG_MOTION_FRAME / 2 };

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

static void advance(jg_step_finder *finder, const float *block) {
    jg_step_state *s = &finder->state;
    jg_rhythm rhythm;
    int64_t first = s->samples - JG_STEP_DELAY;
    s->samples += JG_STEP_BLOCK;
    if (!jg_cadence_follow(finder->kernels, &s->cadence, block, HALVED, &rhythm) || first < 0) return;
    int is_running = rhythm.energy > RUNNING_G * RUNNING_G;
    if (s->input_rate < (is_running ? RUNNING_RATE_HZ : WALKING_RATE_HZ)) return;
    float weakest = WEAKEST_G * expected_strength(rhythm.hz);
    float least = LEAST_SHARE * rhythm.amplitude > weakest ? LEAST_SHARE * rhythm.amplitude : weakest;
    const float *height = rhythm.height + 1;
    for (int i = 0; i < JG_STEP_BLOCK; i++) {
        float rise = height[i] - height[i - 1];
        float fall = height[i] - height[i + 1];
        if (!((rise > 0) & (fall >= 0) & (height[i] >= least))) continue;
        double at = ((double)(first + i) + (rise - fall) / (2 * (rise + fall))) / JG_STEP_RATE;
        if (at >= 0 && at <= s->seconds) take_peak(s, at, height[i], rhythm.hz, finder->out);
    }
}

void jg_steps_interrupt(jg_step_finder *finder) {
    jg_step_state *s = &finder->state;
    float held[3][HALVED];
    for (size_t c = 0; c < 3; c++)
        for (size_t i = 0; i < JG_STEP_BLOCK; i++) held[c][i] = s->last[c];
    for (int i = 0; s->samples && i < JG_STEP_DELAY; i += JG_STEP_BLOCK) advance(finder, (float *)held);
    s->samples = 0;
}

JG_INLINE float clipped(float g) {
    g = g < LARGEST_G ? g : LARGEST_G;
    return g > -LARGEST_G ? g : -LARGEST_G;
}

/* Writes the channel from signal[1], and holds its last value to the end of a frame. */
static void read_channel(const jg_stretch *stretch, int has_gravity, size_t channel, float *restrict signal) {
    const float *x = stretch->axis[0], *y = stretch->axis[1], *z = stretch->axis[2];
    size_t n = stretch->count;
    if (has_gravity)
        for (size_t i = 0; i < n; i++) signal[i + 1] = clipped(sqrtf(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]));
    else
        for (size_t i = 0; i < n; i++) signal[i + 1] = clipped(stretch->axis[channel][i]);
    for (size_t i = n; i < JG_MOTION_FRAME; i++) signal[i + 1] = signal[n];
}

static void take_stretch(jg_step_finder *finder, const jg_stretch *stretch) {
    jg_step_state *s = &finder->state;
    size_t channels = finder->has_gravity ? 1 : 3;
    float signal[JG_MOTION_FRAME + 1], first[3], halved[3][HALVED];
    for (size_t c = 0; c < channels; c++) {
        read_channel(stretch, finder->has_gravity, c, signal);
        signal[0] = s->samples ? s->last[c] : signal[1];
        first[c] = signal[1];
        s->last[c] = signal[JG_MOTION_FRAME];
        for (size_t i = 0; i < HALVED; i++)
            halved[c][i] = 0.25f * (signal[2 * i] + signal[2 * i + 2]) + 0.5f * signal[2 * i + 1];
    }
    if (!s->samples) jg_cadence_start(&s->cadence, channels, first);
    if (!s->samples || stretch->count == JG_MOTION_FRAME) s->input_rate = stretch->input_rate;
    s->seconds += (double)stretch->count / JG_MOTION_RATE;
    for (size_t at = 0; 2 * at < stretch->count; at += JG_STEP_BLOCK) advance(finder, (float *)halved + at);
}

void jg_steps_observe(void *finder, const jg_stretch *stretch) {
    jg_step_finder *f = finder;
    if (stretch->opens_run || !f->state.samples) f->state = (jg_step_state){.origin = stretch->start};
    if (stretch->count) take_stretch(f, stretch);
    if (stretch->count < JG_MOTION_FRAME) jg_steps_interrupt(f);
}
