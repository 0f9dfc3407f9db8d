/* A smoother's settings and its saved state. */
#include <float.h>
#include <math.h>

#include "common/checksum.h"
#include "common/smoother.h"

#define LEAST_PROBABILITY 1e-9 /* nothing is impossible, or one odd row could leave no explanation at all */

static bool check_probabilities(const char *name, const double *values, size_t count, jg_error *error) {
    for (size_t i = 0; values && i < count; i++)
        if (!jg_check_range(name, values[i], 0, 1, error)) return false;
    return true;
}

static bool check_markov_model(const jg_smoothing *s, size_t labels, bool may_know_other, jg_error *error) {
    if (s->states < labels || s->states > jg_min(labels + may_know_other, JG_MAX_LABELS))
        return jg_fail(error, JG_BAD_ARGUMENT, "the smoothing is for %lu labels, not %lu", (unsigned long)s->states,
                       (unsigned long)labels);
    if (!s->transition) return jg_fail(error, JG_BAD_ARGUMENT, "a smoothing with states needs a transition matrix");
    return check_probabilities("each transition", s->transition, s->states * s->states, error) &&
           check_probabilities("each emission", s->emission, s->states * s->states, error) &&
           check_probabilities("each initial weight", s->initial, s->states, error);
}

static bool check_label_confidence(const jg_smoothing *s, jg_error *error) {
    if (s->calibrated > JG_MAX_LABELS || (s->calibrated && !s->label_confidence))
        return jg_fail(error, JG_BAD_ARGUMENT, "label_confidence must hold up to %d pairs", JG_MAX_LABELS);
    for (size_t i = 0; i < 2 * s->calibrated; i++)
        if (!jg_check_range("label_confidence", s->label_confidence[i], -100, 100, error)) return false;
    return true;
}

bool jg_smoothing_check(const jg_smoothing *s, size_t labels, bool may_know_other, jg_error *error) {
    bool votes = s->method == JG_VOTE;
    if (labels < 1 || labels > JG_MAX_LABELS)
        return jg_fail(error, JG_BAD_ARGUMENT, "there must be 1 to %d labels, got %lu", JG_MAX_LABELS,
                       (unsigned long)labels);
    if (votes && (s->states || s->memory_s))
        return jg_fail(error, JG_BAD_ARGUMENT, "a vote takes no transition matrix and no memory_s");
    if (s->method == JG_VITERBI && !s->states)
        return jg_fail(error, JG_BAD_ARGUMENT, "viterbi needs a transition matrix");
    return jg_check_range("the smoothing's method", s->method, JG_AVERAGE, JG_VOTE, error) &&
           jg_check_range("lag", (double)s->lag, votes, votes ? JG_MOST_VOTERS : JG_MAX_LAG, error) &&
           jg_check_range("memory_s", s->memory_s, 0, DBL_MAX, error) &&
           jg_check_range("confidence", s->slope, -100, 100, error) &&
           jg_check_range("confidence", s->shift, -100, 100, error) && check_label_confidence(s, error) &&
           (!s->states || check_markov_model(s, labels, may_know_other, error));
}

static float possible(double probability) { return (float)fmax(probability, LEAST_PROBABILITY); }

void jg_smoother_configure(jg_smoother_settings *out, const jg_smoothing *s, size_t labels, bool knows_other,
                           bool bridge) {
    size_t n = s->states;
    out->method = s->method;
    out->memory_s = s->memory_s;
    out->labels = n ? n : labels + (knows_other && s->method != JG_VOTE);
    out->lag = s->lag;
    out->unscored = (int32_t)labels;
    out->bridge = bridge;
    out->markov = n > 0;
    for (size_t i = 0; i <= JG_MAX_LABELS; i++) {
        double slope = i < s->calibrated ? s->label_confidence[2 * i] : 1;
        double shift = i < s->calibrated ? s->label_confidence[2 * i + 1] : 0;
        out->slope[i] = (float)(slope * s->slope);
        out->shift[i] = (float)(slope * s->shift + shift);
    }
    for (size_t i = 0; i < n; i++) {
        out->initial[i] = possible(s->initial ? s->initial[i] : 1);
        for (size_t j = 0; j < n; j++) {
            out->transition[i][j] = out->arrival[j][i] = possible(s->transition[i * n + j]);
            out->evidence[j][i] = possible(s->emission ? s->emission[i * n + j] : i == j);
        }
    }
}

static uint32_t checksum_of(const jg_smoother_settings *s) {
    double numbers[] = {s->method, s->memory_s, (double)s->labels, (double)s->lag};
    size_t bytes = s->markov ? s->labels * sizeof(float) : 0;
    uint32_t checksum = jg_crc32(jg_crc32(0, numbers, sizeof numbers), s->initial, bytes);
    checksum = jg_crc32(jg_crc32(checksum, s->slope, sizeof s->slope), s->shift, sizeof s->shift);
    for (size_t i = 0; s->markov && i < s->labels; i++)
        checksum = jg_crc32(jg_crc32(checksum, s->transition[i], bytes), s->evidence[i], bytes);
    return checksum;
}

static void row_fields(jg_archive *a, jg_smoother_row *row, size_t labels) {
    JG_PASS(a, row->start);
    JG_PASS(a, row->end);
    jg_pass_int(a, &row->scored, 0, 1);
    jg_pass_int(a, &row->excluded, 0, 1);
    jg_pass_int32(a, &row->note, 0, JG_VERDICTS - 1);
    jg_pass(a, row->score, labels * sizeof *row->score);
    jg_pass(a, row->belief, labels * sizeof *row->belief);
}

void jg_smoother_fields(jg_archive *a, jg_smoother *s, const jg_smoother_settings *settings) {
    bool votes = settings->method == JG_VOTE;
    jg_match_checksum(a, "smoothing", checksum_of(settings));
    jg_pass_size(a, &s->pushed, SIZE_MAX / 2);
    jg_pass_size(a, &s->emitted, s->pushed);
    jg_expect(a, votes || s->pushed - s->emitted <= settings->lag);
    for (size_t half = 0; votes && half < 2; half++)
        for (size_t i = 0; i <= settings->labels; i++) jg_pass_int32(a, &s->votes[half][i], 0, JG_MOST_VOTERS);
    for (size_t i = 0; i < (votes ? 1 : JG_SMOOTHER_ROWS); i++) row_fields(a, &s->ring[i], settings->labels);
}
