#include "common/smoother.h"

#include <math.h>
#include <string.h>

#include "simd/vec_portable.h"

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

/* Rows and matrices hold zeros past their labels, up to a whole number of vectors: the `width` below. */
enum { FEW = JG_WIDEST_VECTOR }; /* labels, for which the loops are unrolled */

JG_INLINE size_t width_of(const jg_smoother_settings *settings) {
    return (settings->labels + JG_LANES - 1) / JG_LANES * JG_LANES;
}

JG_INLINE void multiply(const float *a, const float *b, size_t width, float *out) {
    for (size_t i = 0; i < width; i += JG_LANES) v_store(out + i, v_mul(v_load(a + i), v_load(b + i)));
}

JG_INLINE void normalise(float *share, size_t labels, size_t width) {
    float total = 0;
    for (size_t i = 0; i < width; i++) total += share[i];
    if (total > 1e-30f)
        for (size_t i = 0; i < width; i += JG_LANES) v_store(share + i, v_div(v_load(share + i), v_set(total)));
    else
        for (size_t i = 0; i < labels; i++) share[i] = 1 / (float)labels;
}

/* The sum of the first n rows, each times its weight. Two sums overlap. */
JG_INLINE void mix(const float row[][JG_MAX_LABELS], const float *restrict weight, size_t n, size_t width,
                   float *restrict out) {
    for (size_t i = 0; i < width; i += JG_LANES) {
        vec even = v_mul(v_load(row[0] + i), v_set(weight[0])), odd = v_set(0);
        for (size_t j = 1; j < n; j += 2) {
            odd = v_fma(v_load(row[j] + i), v_set(weight[j]), odd);
            if (j + 1 < n) even = v_fma(v_load(row[j + 1] + i), v_set(weight[j + 1]), even);
        }
        v_store(out + i, v_add(even, odd));
    }
}

/* The largest, not the sum, of the weighted rows. */
JG_INLINE void best_of(const float row[][JG_MAX_LABELS], const float *restrict weight, size_t width,
                       float *restrict out) {
    for (size_t i = 0; i < width; i += JG_LANES) {
        vec most = v_set(0);
        for (size_t j = 0; j < width; j++) most = v_max(v_mul(v_load(row[j] + i), v_set(weight[j])), most);
        v_store(out + i, most);
    }
}

JG_INLINE void along_paths(const jg_smoother_settings *settings, const float row[][JG_MAX_LABELS], const float *weight,
                           size_t width, float *out) {
    if (settings->method == JG_VITERBI) best_of(row, weight, width, out);
    else mix(row, weight, width, width, out);
}

JG_INLINE void step_forward(const jg_smoother_settings *settings, const jg_smoother_row *before, const float *score,
                            size_t width, jg_smoother_row *row) {
    size_t n = settings->labels;
    if (!score)
        for (size_t i = 0; i < width; i++) row->score[i] = i < n;
    else if (settings->method == JG_VITERBI)
        memcpy(row->score, settings->evidence[jg_best(score, n)], width * sizeof *score);
    else mix(settings->evidence, score, n, width, row->score);
    if (before) along_paths(settings, settings->transition, before->belief, width, row->belief);
    else memcpy(row->belief, settings->initial, width * sizeof *row->belief);
    multiply(row->belief, row->score, width, row->belief);
    normalise(row->belief, n, width);
}

JG_INLINE void posterior(jg_smoother *s, const jg_smoother_settings *settings, size_t centre, size_t width,
                         float *share) {
    for (size_t i = 0; i < width; i += JG_LANES) v_store(share + i, v_set(1));
    for (size_t index = s->pushed - 1; index > centre; index--) {
        float later[JG_MAX_LABELS];
        multiply(share, row_at(s, index)->score, width, later);
        along_paths(settings, settings->arrival, later, width, share);
        /* Only the ratios matter. No transition is impossible, so none of the shares is far from the first. */
        if (!(share[0] > 1e-9f && share[0] < 1e9f)) normalise(share, settings->labels, width);
    }
    multiply(share, row_at(s, centre)->belief, width, share);
}

static float calibrated(const jg_smoother_settings *settings, size_t label, float share) {
    float slope = settings->slope[label], shift = settings->shift[label];
    if (slope == 1 && shift == 0) return share < 1 ? share : 1;
    float odds = (share + 1e-6f) / (fabsf(1 - share) + 1e-6f);
    return 1 / (1 + expf(-slope * logf(odds) - shift));
}

JG_INLINE void emit_with_width(jg_smoother *s, const jg_smoother_settings *settings, size_t width, jg_rows *out) {
    size_t centre = s->emitted++, voters = 0, n = settings->labels, first = centre - jg_min(centre, settings->lag);
    float share[JG_MAX_LABELS];
    memset(share, 0, width * sizeof *share);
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
    if (settings->markov) posterior(s, settings, centre, width, share);
    normalise(share, n, width);
    size_t best = jg_best(share, n);
    if (row->scored) { /* a tie goes to the row's own label */
        size_t own = jg_best(row->score, n);
        if (share[own] == share[best]) best = own;
    }
    append(out, row, (int32_t)best, calibrated(settings, best, share[best]));
}

static void emit(jg_smoother *s, const jg_smoother_settings *settings, jg_rows *out) {
    if (settings->labels <= FEW) emit_with_width(s, settings, FEW, out);
    else emit_with_width(s, settings, width_of(settings), out);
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
    if (settings->markov && settings->labels <= FEW) step_forward(settings, before, given->score, FEW, row);
    else if (settings->markov) step_forward(settings, before, given->score, width_of(settings), row);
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
