#include "sound/decimator.h"

#include <math.h>
#include <string.h>

#include "sound/filters.h"

#define ONE_SAMPLE ((uint64_t)1 << JG_POSITION_BITS)

static int is_at_8_khz(const jg_polyphase *stage) { return !stage->width && stage->step < ONE_SAMPLE; }

static size_t whole_samples(uint64_t position) { return (size_t)(position >> JG_POSITION_BITS); }

static size_t room_for_mono(const jg_polyphase *stage) {
    const size_t line = JG_CACHE_LINE / sizeof(float); /* so that the pairs after it are aligned */
    size_t most = whole_samples(2 * (JG_SOUND_FRAME + JG_WIDEST_HALVING) * stage->step) + stage->width + 4;
    return (most + line - 1) / line * line;
}

static jg_sample_pairs *pairs_of(jg_decimator *d) {
    return (jg_sample_pairs *)(d->mono + room_for_mono(&d->first_stage));
}

size_t jg_decimator_size(const jg_polyphase *stage) {
    if (is_at_8_khz(stage)) return sizeof(jg_decimator) + JG_SOUND_FRAME * sizeof(float);
    return sizeof(jg_decimator) + room_for_mono(stage) * sizeof(float) + sizeof(jg_sample_pairs);
}

bool jg_check_sound_rate(double rate, jg_error *error) {
    return jg_check_range("rate", rate, JG_SLOWEST_SOUND_HZ, JG_FASTEST_SOUND_HZ, error);
}

jg_decimator *jg_decimator_make(jg_arena *arena, const jg_kernels *kernels, double rate, bool quick) {
    jg_polyphase first = jg_first_stage(rate, quick);
    jg_halving second = is_at_8_khz(&first) ? (jg_halving){0} : jg_second_stage(quick);
    jg_decimator *d = jg_arena_take(arena, jg_decimator_size(&first));
    float *first_taps = jg_arena_take(arena, (first.width << first.phase_bits) * sizeof(float));
    float *second_taps = jg_arena_take(arena, 2 * second.width * sizeof(float));
    if (!d) return NULL;
    jg_design_first_stage(&first, rate, quick, first_taps);
    if (second.width) jg_design_second_stage(quick, second_taps);
    first.taps = first_taps;
    second.taps = second_taps;
    d->kernels = kernels;
    d->first_stage = first;
    d->second_stage = second;
    jg_decimator_reset(d);
    return d;
}

/* Silence precedes the stream, as far back as the two filters reach from its first sample. */
void jg_decimator_reset(jg_decimator *d) {
    const jg_polyphase *stage = &d->first_stage;
    d->taken = 0;
    d->given = 0;
    d->position = 0;
    d->held = 0;
    d->refused = 0;
    if (is_at_8_khz(stage)) return;
    uint64_t reach = d->second_stage.width * stage->step;
    if (stage->width) reach += (stage->width / 2 - 1) * ONE_SAMPLE;
    d->held = whole_samples(reach + ONE_SAMPLE - 1);
    d->position = d->held * ONE_SAMPLE - reach;
    if (stage->phase_bits) d->position += ONE_SAMPLE >> (stage->phase_bits + 1); /* picks the nearest phase */
    memset(d->mono, 0, d->held * sizeof *d->mono);
}

static uint64_t samples_owed(const jg_decimator *d, size_t length) {
    double per_input = (double)ONE_SAMPLE / (double)(2 * d->first_stage.step);
    uint64_t in_all = (uint64_t)((double)(d->taken + length) * per_input + 0.5);
    return in_all > d->given ? in_all - d->given : 0;
}

size_t jg_frames_due(const jg_decimator *d, size_t length) {
    return (size_t)(samples_owed(d, length) / JG_SOUND_FRAME);
}

bool jg_pcm_check(const jg_kernels *kernels, const jg_pcm *pcm, jg_error *error) {
    size_t count = pcm->length * pcm->channels, at = 0;
    if (pcm->is_int16 || kernels->all_within(pcm->values, count, JG_LOUDEST)) return true;
    const float *x = pcm->values;
    while (at + 1 < count && fabsf(x[at]) < JG_LOUDEST) at++;
    const char *fault = isfinite(x[at]) ? "but floats must run from -1 to 1; scale them, or pass int16"
                                        : "which is not a finite number; replace or drop it";
    return jg_fail(error, JG_BAD_SAMPLES, "sample %lu is %g, %s", (unsigned long)(at / pcm->channels),
                   isnan(x[at]) ? NAN : x[at], fault);
}

void jg_mix_down(const jg_kernels *kernels, const jg_pcm *pcm, float *out) { kernels->sound->mix_down(pcm, out); }

static size_t all_pairs(const jg_decimator *d) { return JG_SOUND_FRAME + d->second_stage.width; }

/* Each frame after the first starts with the pairs that ended the one before. */
static size_t pairs_carried(const jg_decimator *d) { return d->given ? d->second_stage.width : 0; }

static size_t samples_needed(const jg_decimator *d) {
    const jg_polyphase *stage = &d->first_stage;
    if (is_at_8_khz(stage)) return JG_SOUND_FRAME;
    return whole_samples(d->position + 2 * (all_pairs(d) - pairs_carried(d)) * stage->step) + stage->width;
}

static void filter_frame(jg_decimator *d, float *out) {
    const jg_sound_kernels *kernels = d->kernels->sound;
    jg_sample_pairs *pairs = pairs_of(d);
    size_t carried = pairs_carried(d);
    for (size_t parity = 0; parity < 2; parity++)
        memcpy((*pairs)[parity], (*pairs)[parity] + JG_SOUND_FRAME, carried * sizeof(float));
    kernels->to_16_khz(&d->first_stage, d->mono, d->position, carried, all_pairs(d), *pairs);
    kernels->to_8_khz(&d->second_stage, *pairs, out);
    uint64_t next = d->position + 2 * (all_pairs(d) - carried) * d->first_stage.step;
    d->position = next % ONE_SAMPLE;
    d->held -= whole_samples(next);
    memmove(d->mono, d->mono + whole_samples(next), d->held * sizeof *d->mono);
}

static void give_frame(jg_decimator *d, float *out) {
    if (is_at_8_khz(&d->first_stage)) {
        memcpy(out, d->mono, JG_SOUND_FRAME * sizeof *out);
        d->held = 0;
    } else filter_frame(d, out);
    d->given += JG_SOUND_FRAME;
}

const float *jg_next_frame(jg_decimator *d, jg_pcm *pcm, float out[JG_SOUND_FRAME]) {
    if (!pcm->length || d->refused) return NULL;
    size_t needed = samples_needed(d);
    jg_pcm piece = jg_pcm_take(pcm, needed - d->held);
    d->refused = !jg_pcm_check(d->kernels, &piece, NULL);
    if (d->refused) return NULL;
    d->taken += piece.length;
    if (is_at_8_khz(&d->first_stage) && piece.length == JG_SOUND_FRAME && piece.channels == 1 && !piece.is_int16) {
        d->given += JG_SOUND_FRAME;
        return piece.values;
    }
    jg_mix_down(d->kernels, &piece, d->mono + d->held);
    d->held += piece.length;
    if (d->held < needed) return NULL;
    give_frame(d, out);
    return out;
}

size_t jg_drain_frame(jg_decimator *d, float out[JG_SOUND_FRAME]) {
    size_t owed = (size_t)samples_owed(d, 0);
    if (!owed) return 0;
    size_t needed = samples_needed(d);
    memset(d->mono + d->held, 0, (needed - d->held) * sizeof *d->mono);
    d->held = needed;
    give_frame(d, out);
    return jg_min(owed, JG_SOUND_FRAME);
}

void jg_decimator_fields(jg_archive *a, jg_decimator *d) {
    const uint64_t most_owed = 8 * JG_SOUND_FRAME; /* beyond what the longest filters reach */
    jg_pass_count(a, &d->taken);
    jg_pass_count(a, &d->given);
    JG_PASS(a, d->position);
    jg_expect(a, d->position < 2 * ONE_SAMPLE && samples_owed(d, 0) <= most_owed);
    if (a->failed) return;
    jg_pass_size(a, &d->held, samples_needed(d));
    if (a->failed) return;
    jg_pass_floats(a, d->mono, d->held, JG_LOUDEST_FILTERED);
    for (size_t parity = 0; pairs_carried(d) && parity < 2; parity++)
        jg_pass_floats(a, (*pairs_of(d))[parity] + JG_SOUND_FRAME, pairs_carried(d), JG_LOUDEST_FILTERED);
}
