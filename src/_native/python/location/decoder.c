#include "location/decoder.h"

#include <math.h>
#include <string.h>

/* The search has one more state: a stay that is still too young to end. */
#define STAY 0
#define YOUNG JG_STATES
#define WIDTH (JG_STATES + 1)
/* A path that is this many nats behind the best no longer holds up a decision. */
#define BEAM 20.0

/* The end of the cheapest path to a state at a level. */
typedef struct {
    double cost, stay_s;
    int via; /* its state at the end of the stride */
} token;

typedef struct {
    const jg_decoder *decoder;
    token tokens[JG_TRAIL]; /* WIDTH for each level */
    size_t levels;          /* in use */
    uint16_t *trail;        /* for each token of each cell, the token before it */
    size_t *marks;          /* where each cell's part of the trail begins */
    size_t cells, used;
} search;

static int shown(int state) { return state == YOUNG ? STAY : state; }

static void clear(token *tokens, size_t levels) {
    for (size_t i = 0; i < levels * WIDTH; i++) tokens[i].cost = INFINITY;
}

static void begin(search *s, jg_settled from) {
    s->levels = 1;
    s->cells = 0;
    s->used = 0;
    clear(s->tokens, 1);
    if (from.state >= 0) s->tokens[from.state] = (token){0, from.stay_s, 0};
    for (int state = 0; from.state < 0 && state < JG_STATES; state++) s->tokens[state] = (token){0, 0, 0};
}

static double change_cost(const jg_decoder *decoder, const jg_cell *cell, int from, int to) {
    if (shown(from) == to) return 0;
    if (from == YOUNG) return INFINITY;
    bool boards = from >= JG_FIRST_RIDE || to >= JG_FIRST_RIDE;
    return decoder->change[from * JG_STATES + to] + (boards ? cell->boarding : 0);
}

static size_t level_after(size_t level, size_t gain) {
    return level + gain < JG_PROGRESS_LEVELS ? level + gain : JG_PROGRESS_LEVELS - 1;
}

static void cross_cell(search *s, const jg_cell *cell, const size_t *gain) {
    size_t most = 0;
    double costs[WIDTH][JG_STATES];
    for (int to = 0; to < JG_STATES; to++) {
        if (gain[to] > most) most = gain[to];
        for (int from = 0; from < WIDTH; from++)
            costs[from][to] = change_cost(s->decoder, cell, from, to) + cell->cost[to];
    }
    size_t levels = level_after(s->levels - 1, most) + 1;
    token next[JG_TRAIL];
    uint16_t *trail = s->trail + s->used;
    clear(next, levels);
    for (size_t i = 0; i < s->levels * WIDTH; i++) {
        const token *old = s->tokens + i;
        if (old->cost == INFINITY) continue;
        int from = (int)(i % WIDTH);
        double stay_s = (from == YOUNG ? old->stay_s : 0) + cell->seconds;
        int staying = from == STAY || stay_s >= s->decoder->min_stay_s ? STAY : YOUNG;
        for (int to = 0; to < JG_STATES; to++) {
            size_t at = level_after(i / WIDTH, gain[to]) * WIDTH + (size_t)(to == STAY ? staying : to);
            double cost = old->cost + costs[from][to];
            if (cost < next[at].cost) {
                next[at] = (token){cost, stay_s, old->via};
                trail[at] = (uint16_t)i;
            }
        }
    }
    memcpy(s->tokens, next, levels * WIDTH * sizeof *next);
    s->levels = levels;
    s->marks[s->cells++] = s->used;
    s->used += levels * WIDTH;
}

/* Charges each level for its progress, and keeps the best of each state at level 0. */
static void arrive(search *s, const jg_leeway *link) {
    uint16_t *trail = s->trail + s->marks[s->cells - 1];
    for (size_t level = 0; level < s->levels; level++) {
        double left = fmax(1 - link->share_a_level * (double)level, 0);
        double cost = link->unexplained * left * left + link->surprise * s->decoder->excess[level];
        for (size_t state = 0; state < WIDTH; state++) {
            size_t at = level * WIDTH + state;
            s->tokens[at].cost += cost;
            if (s->tokens[at].cost < s->tokens[state].cost) {
                s->tokens[state] = s->tokens[at];
                trail[state] = trail[at];
            }
        }
    }
    s->levels = 1;
}

/* Returns the link's seconds. Rounding the running total of progress lets many short cells add up to a level. */
static double cross_link(search *s, const jg_leeway *link, const jg_cell *cells) {
    double seconds = 0, carried[JG_STATES] = {0.5, 0.5, 0.5, 0.5, 0.5};
    for (size_t i = 0; i < (size_t)link->cells; i++) {
        size_t gain[JG_STATES];
        for (int state = 0; state < JG_STATES; state++) {
            carried[state] += fmin(link->pace[state] * cells[i].seconds, JG_PROGRESS_LEVELS);
            gain[state] = (size_t)carried[state];
            carried[state] -= (double)gain[state];
        }
        cross_cell(s, cells + i, gain);
        seconds += cells[i].seconds;
    }
    arrive(s, link);
    return seconds;
}

static int best_state(const search *s) {
    int best = 0;
    for (int state = 1; state < WIDTH; state++)
        if (s->tokens[state].cost < s->tokens[best].cost) best = state;
    return best;
}

static bool paths_agree(const search *s) {
    const token *best = s->tokens + best_state(s);
    for (int state = 0; state < WIDTH; state++)
        if (s->tokens[state].cost < best->cost + BEAM && s->tokens[state].via != best->via) return false;
    return true;
}

static void trace(const search *s, size_t cells, size_t state, uint8_t *states) {
    while (cells--) {
        states[cells] = (uint8_t)shown((int)(state % WIDTH));
        state = s->trail[s->marks[cells] + state];
    }
}

/* Settles one stride, and returns its links and *stride_cells, or 0 if that must wait. */
static size_t settle(search *s, jg_settled *settled, const jg_leeway *links, size_t n, const jg_cell *cells, bool final,
                     uint8_t *states, size_t *stride_cells) {
    size_t crossed = 0;
    double seconds = 0, stay_s[WIDTH];
    begin(s, *settled);
    while (crossed < n && seconds < s->decoder->stride_s) seconds += cross_link(s, links + crossed++, cells + s->cells);
    size_t stride = crossed;
    *stride_cells = s->cells;
    for (int state = 0; state < WIDTH; state++) {
        s->tokens[state].via = state;
        stay_s[state] = s->tokens[state].stay_s;
    }
    if (seconds < s->decoder->stride_s && !final) return 0;
    for (seconds = 0; seconds < s->decoder->horizon_s && !paths_agree(s);) {
        if (crossed == n && !final) return 0;
        if (crossed == n) break;
        seconds += cross_link(s, links + crossed++, cells + s->cells);
    }
    int state = s->tokens[best_state(s)].via;
    trace(s, *stride_cells, (size_t)state, states);
    *settled = (jg_settled){state, stay_s[state]};
    return stride;
}

size_t jg_decode(const jg_decoder *decoder, jg_settled *settled, const jg_leeway *links, size_t n, const jg_cell *cells,
                 bool final, uint16_t *trail, size_t *marks, uint8_t *states) {
    search s = {.decoder = decoder, .trail = trail, .marks = marks};
    size_t done = 0, stride, stride_cells;
    while (done < n && (stride = settle(&s, settled, links + done, n - done, cells, final, states, &stride_cells))) {
        done += stride;
        cells += stride_cells;
        states += stride_cells;
    }
    return done;
}
