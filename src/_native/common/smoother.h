/* smoother.h: turns each row's label scores into a label, with a fixed lag. */
#pragma once
#include "common/archive.h"
#include "common/base.h"

#ifdef JG_NO_SOUND
#define JG_MAX_LABELS JG_FULL_OR_SMALL(32, 8)
#else
#define JG_MAX_LABELS JG_FULL_OR_SMALL(32, 12)
#endif
#define JG_MAX_LAG JG_FULL_OR_SMALL(15, 7)
#define JG_MOST_VOTERS 1000000                    /* the longest lag of JG_VOTE */
#define JG_SMOOTHER_ROWS JG_FULL_OR_SMALL(32, 16) /* a power of two over 2 * JG_MAX_LAG */

typedef struct {
    double start, end;
    int scored;
    int excluded; /* it has no scores, and its neighbours may not speak for it */
    int32_t note;
    float score[JG_MAX_LABELS];  /* as pushed, or under a Markov model each label's likelihood */
    float belief[JG_MAX_LABELS]; /* under a Markov model, given the rows up to this one */
} jg_smoother_row;

typedef struct {
    jg_smoothing_method method;
    double memory_s;  /* a gap up to this long does not end the stream */
    size_t labels;    /* at most JG_MAX_LABELS */
    size_t lag;       /* rows: at most JG_MAX_LAG, but for JG_VOTE any number from 1 */
    int32_t unscored; /* the code of a row that came without scores */
    int bridge;       /* whether such a row takes its neighbours' label when half of them have scores */
    int markov;       /* 0: the mean score over a sliding window. 1: the posterior of a hidden Markov model */
    float initial[JG_MAX_LABELS];                   /* each label's weight at the start of a stream, positive */
    float transition[JG_MAX_LABELS][JG_MAX_LABELS]; /* [from][to], positive */
    float arrival[JG_MAX_LABELS][JG_MAX_LABELS];    /* the same, as [to][from] */
    float evidence[JG_MAX_LABELS][JG_MAX_LABELS];   /* [label scored][true label], positive */
    /* The confidence is the winner's share after its linear map of the log odds. */
    float slope[JG_MAX_LABELS + 1], shift[JG_MAX_LABELS + 1];
} jg_smoother_settings;

/* One per stream, used by one thread at a time. All zeros is a fresh stream. */
typedef struct {
    size_t pushed, emitted;              /* rows since the last restart */
    int32_t votes[2][JG_MAX_LABELS + 1]; /* under JG_VOTE: of the older half, and of the rows since */
    jg_smoother_row ring[JG_SMOOTHER_ROWS];
} jg_smoother;

/* Whether a smoothing suits so many labels. `may_know_other` allows its Markov model one state more. */
bool jg_smoothing_check(const jg_smoothing *smoothing, size_t labels, bool may_know_other, jg_error *error);

/* From a smoothing that passed. With `knows_other`, a row's scores end with that of none of the labels. */
void jg_smoother_configure(jg_smoother_settings *settings, const jg_smoothing *smoothing, size_t labels,
                           bool knows_other, bool bridge);

void jg_smoother_fields(jg_archive *archive, jg_smoother *s, const jg_smoother_settings *settings);

/* Adds a row, whose `score` is NULL or holds one probability a label, and appends to `out` the row
 * `lag` before it. A gap of over two rows' length first ends the stream: what came before says little about now.
 * JG_VOTE instead appends one row for all that came since its last vote, and starts afresh after any gap.
 * Rows past the capacity are counted but not written. */
void jg_smoother_push(jg_smoother *s, const jg_smoother_settings *settings, double start, double end,
                      const float *score, jg_rows *out);

typedef struct {
    double start, end;
    const float *score;
    int excluded; /* it has no scores, and stays unlabelled even where `bridge` is set */
    int32_t note; /* a jg_verdict, which comes out with the row; under JG_VOTE, that of the last row without scores */
} jg_noted_row;

/* The same, for a row of which the caller knows more. */
void jg_smoother_push_noted(jg_smoother *s, const jg_smoother_settings *settings, const jg_noted_row *row,
                            jg_rows *out);

/* Appends the rows still held and starts a fresh stream. */
void jg_smoother_flush(jg_smoother *s, const jg_smoother_settings *settings, jg_rows *out);

/* The first index of the largest of score[0..n). */
size_t jg_best(const float *score, size_t n);
