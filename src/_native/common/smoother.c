#include "common/smoother.h"

#include <math.h>
#include <string.h>

#define TOUCHING_S 1e-3 /* rows this close are neighbours; it covers the rounding of epoch seconds */

size_t jg_best(const float *score, size_t n) {
    size_t best = 0;
    for (size_t i = 1; i < n; i++)
        if (score[i] > score[best]) best = i;
    return best;
}

static void append(jg_rows *out, const jg_smoother_row *row, int32_t code, float confidence) {
    size_t at = out->count++;
    if (at >= out->capacity) return;
    out->start[at] = row->start;
    out->end[at] = row->end;
    out->code[at] = code;
    out->confidence[at] = confidence;
    if (out->verdict) out->verdict[at] = row->note;
}

static jg_smoother_row *row_at(jg_smoother *s, size_t index) { return &s->ring[index % JG_SMOOTHER_ROWS]; }

static void normalise(float *share, size_t n) {
    float total = 0;
    for (size_t i = 0; i < n; i++) total += share[i];
    float scale = total > 1e-30f ? 1 / total : 0, even = total > 1e-30f ? 0 : 1 / (float)n;
    for (size_t i = 0; i < n; i++) share[i] = share[i] * scale + even;
}

/* The sum of the rows, each times its weight. It writes whole groups of four, so that it vectorises. */
JG_INLINE void mix(const float row[][JG_MAX_LABELS], const float *weight, size_t n, float *out) {
    _Static_assert(JG_MAX_LABELS % 4 == 0, "the last group would pass the end of a row");
    for (size_t first = 0; first < n; first += 4) {
        float sum[4] = {0};
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < 4; i++) sum[i] += row[j][first + i] * weight[j];
        memcpy(out + first, sum, sizeof sum);
    }
}

/* The largest, not the sum, of the weighted rows. */
static void best_of(const float row[][JG_MAX_LABELS], const float *weight, size_t n, float *out) {
    for (size_t i = 0; i < n; i++) {
        float most = 0;
        for (size_t j = 0; j < n; j++) most = row[j][i] * weight[j] > most ? row[j][i] * weight[j] : most;
        out[i] = most;
    }
}

JG_INLINE void along_paths(const jg_smoother_settings *settings, const float row[][JG_MAX_LABELS], const float *weight,
                           float *out) {
    if (settings->method == JG_VITERBI) best_of(row, weight, settings->labels, out);
    else mix(row, weight, settings->labels, out);
}

static void step_forward(const jg_smoother_settings *settings, const jg_smoother_row *before, const float *score,
                         jg_smoother_row *row) {
    size_t n = settings->labels;
    if (score && settings->method == JG_VITERBI)
        memcpy(row->score, settings->evidence[jg_best(score, n)], n * sizeof *score);
    else if (score) mix(settings->evidence, score, n, row->score);
    if (before) along_paths(settings, settings->transition, before->belief, row->belief);
    for (size_t to = 0; to < n; to++) {
        if (!score) row->score[to] = 1;
        row->belief[to] = (before ? row->belief[to] : settings->initial[to]) * row->score[to];
    }
    normalise(row->belief, n);
}

/* `width` is the number of labels, or more: the matrices hold zeros past them. */
JG_INLINE void look_ahead(jg_smoother *s, const jg_smoother_settings *settings, size_t centre, size_t width,
                          float *share) {
    float later[JG_MAX_LABELS];
    for (size_t index = s->pushed - 1; index > centre; index--) {
        float total = 0;
        for (size_t i = 0; i < width; i++) {
            later[i] = share[i] * row_at(s, index)->score[i];
            total += later[i];
        }
        if (!(total > 1e-4f && total < 1e4f)) normalise(later, width); /* only the ratios matter */
        if (settings->method == JG_VITERBI) best_of(settings->arrival, later, width, share);
        else mix(settings->arrival, later, width, share);
    }
}

static void posterior(jg_smoother *s, const jg_smoother_settings *settings, size_t centre, float *share) {
    enum { FEW = 8 }; /* a width that is known when compiling unrolls into a few vector operations */
    size_t n = settings->labels;
    for (size_t i = 0; i < n; i++) share[i] = 1;
    if (n <= FEW) look_ahead(s, settings, centre, FEW, share);
    else look_ahead(s, settings, centre, n, share);
    for (size_t i = 0; i < n; i++) share[i] *= row_at(s, centre)->belief[i];
}

static float calibrated(const jg_smoother_settings *settings, size_t label, float share) {
    float slope = settings->slope[label], shift = settings->shift[label];
    if (slope == 1 && shift == 0) return share < 1 ? share : 1;
    float odds = (share + 1e-6f) / (fabsf(1 - share) + 1e-6f);
    return 1 / (1 + expf(-slope * logf(odds) - shift));
}

static void emit(jg_smoother *s, const jg_smoother_settings *settings, jg_rows *out) {
    size_t centre = s->emitted++, voters = 0, n = settings->labels, first = centre - jg_min(centre, settings->lag);
    float share[JG_MAX_LABELS] = {0};
    const jg_smoother_row *row = row_at(s, centre);
    int needs_voters = !settings->markov || !row->scored;
    for (size_t index = first; needs_voters && index < s->pushed; index++) {
        const jg_smoother_row *voter = row_at(s, index);
        voters += (size_t)voter->scored;
        for (size_t i = 0; i < n && voter->scored && !settings->markov; i++) share[i] += voter->score[i];
    }
    int bridged = settings->bridge && !row->excluded && voters > 0 && 2 * voters >= s->pushed - first - 1;
    if (!row->scored && !bridged) {
        append(out, row, settings->unscored, 1);
        return;
    }
    if (settings->markov) posterior(s, settings, centre, share);
    normalise(share, n);
    size_t best = jg_best(share, n);
    if (row->scored) { /* a tie goes to the row's own label */
        size_t own = jg_best(row->score, n);
        if (share[own] == share[best]) best = own;
    }
    append(out, row, (int32_t)best, calibrated(settings, best, share[best]));
}

/* The first row of the ring spans the rows since the last vote. A tie goes to the newer half's choice. */
static void count_votes(jg_smoother *s, const jg_smoother_settings *settings, jg_rows *out) {
    size_t n = settings->labels + 1, best = 0;
    int32_t *older = s->votes[0], *newer = s->votes[1], total = 0;
    for (size_t i = 0; i < n; i++) {
        older[i] += newer[i];
        total += older[i];
        if (older[i] > older[best] || (older[i] == older[best] && newer[i] > newer[best])) best = i;
    }
    if (out->votes && out->count < out->capacity) memcpy(out->votes + out->count * n, older, n * sizeof *older);
    int32_t code = best < settings->labels ? (int32_t)best : settings->unscored;
    append(out, s->ring, code, calibrated(settings, best, (float)older[best] / (float)total));
    s->emitted = s->pushed;
}

static void push_vote(jg_smoother *s, const jg_smoother_settings *settings, const jg_noted_row *row, jg_rows *out) {
    if (s->pushed && row->start - s->ring->end > TOUCHING_S) jg_smoother_flush(s, settings, out);
    if (!s->pushed) memset(s->votes, 0, sizeof s->votes);
    if (s->pushed == s->emitted) s->ring->start = row->start;
    if (!s->pushed || !row->score) s->ring->note = row->note;
    s->ring->end = row->end;
    s->votes[1][row->score ? jg_best(row->score, settings->labels) : settings->labels]++;
    if (++s->pushed % settings->lag) return;
    if (s->pushed > settings->lag) count_votes(s, settings, out);
    memcpy(s->votes[0], s->votes[1], sizeof *s->votes);
    memset(s->votes[1], 0, sizeof *s->votes);
}

void jg_smoother_push_noted(jg_smoother *s, const jg_smoother_settings *settings, const jg_noted_row *given,
                            jg_rows *out) {
    if (settings->method == JG_VOTE) {
        push_vote(s, settings, given, out);
        return;
    }
    double gap = s->pushed ? given->start - row_at(s, s->pushed - 1)->end : 0;
    if (gap > 2 * (given->end - given->start) && gap > settings->memory_s) jg_smoother_flush(s, settings, out);
    const jg_smoother_row *before = s->pushed ? row_at(s, s->pushed - 1) : NULL;
    jg_smoother_row *row = row_at(s, s->pushed++);
    row->start = given->start;
    row->end = given->end;
    row->scored = given->score != NULL;
    row->excluded = given->excluded;
    row->note = given->note;
    if (settings->markov) step_forward(settings, before, given->score, row);
    else if (given->score) memcpy(row->score, given->score, settings->labels * sizeof *row->score);
    if (s->pushed - s->emitted > settings->lag) emit(s, settings, out);
}

void jg_smoother_push(jg_smoother *s, const jg_smoother_settings *settings, double start, double end,
                      const float *score, jg_rows *out) {
    jg_smoother_push_noted(s, settings, &(jg_noted_row){.start = start, .end = end, .score = score}, out);
}

void jg_smoother_flush(jg_smoother *s, const jg_smoother_settings *settings, jg_rows *out) {
    if (settings->method == JG_VOTE && s->emitted < s->pushed) count_votes(s, settings, out);
    while (s->emitted < s->pushed) emit(s, settings, out);
    s->pushed = 0;
    s->emitted = 0;
}
