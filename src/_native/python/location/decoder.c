#include "location/decoder.h"

#include <math.h>

#include "location/fixes.h"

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
    double change[JG_STATES][WIDTH]; /* the cost of coming to a row's state from a column's */
    double boards[JG_STATES][WIDTH]; /* 1 where that begins or ends a ride, or else 0 */
    token *tokens, *spare;           /* WIDTH for each level */
    size_t levels;                   /* in use */
    uint16_t *trail;                 /* for each token of each cell, the token before it */
    size_t *marks;                   /* where each cell's part of the trail begins */
    size_t cells, used;
} search;

static int shown(int state) { return state == YOUNG ? STAY : state; }

static void clear(token *tokens, size_t levels) {
    for (size_t i = 0; i < levels * WIDTH; i++) tokens[i] = (token){INFINITY, 0, 0};
}

static void begin(search *s, jg_settled from) {
    s->levels = 1;
    s->cells = 0;
    s->used = 0;
    clear(s->tokens, 1);
    if (from.state >= 0) s->tokens[from.state] = (token){0, from.stay_s, 0};
    for (int state = 0; from.state < 0 && state < JG_STATES; state++) s->tokens[state] = (token){0, 0, 0};
}

static void price_changes(search *s) {
    for (int to = 0; to < JG_STATES; to++) {
        for (int from = 0; from < WIDTH; from++) {
            if (shown(from) == to) continue;
            s->change[to][from] = from == YOUNG ? INFINITY : s->decoder->change[from * JG_STATES + to];
            s->boards[to][from] = from >= JG_FIRST_RIDE || to >= JG_FIRST_RIDE;
        }
    }
}

static size_t level_after(size_t level, size_t gain) {
    return level + gain < JG_PROGRESS_LEVELS ? level + gain : JG_PROGRESS_LEVELS - 1;
}

/* Offers the token `at` of the next cell the cheapest way on from the tokens of one level. */
static inline void relax(search *s, const jg_cell *cell, size_t level, const double *costs, size_t at) {
    const token *old = s->tokens + level * WIDTH;
    size_t best = 0;
    double least = old->cost + *costs;
    for (size_t from = 1; from < WIDTH; from++) {
        double cost = old[from].cost + costs[from];
        best = cost < least ? from : best;
        least = jg_smaller(cost, least);
    }
    if (least < s->spare[at].cost) {
        s->spare[at] = (token){least, (best == YOUNG ? old[YOUNG].stay_s : 0) + cell->seconds, old[best].via};
        s->trail[s->used + at] = (uint16_t)(level * WIDTH + best);
    }
}

/* A stay is young until it has lasted long enough, so each way into one leads to only one of the two states. */
static void route_stay(const search *s, int from, double stay_s, double cost, double *to_stay, double *to_young) {
    bool has_lasted = from == STAY || stay_s >= s->decoder->min_stay_s;
    to_stay[from] = has_lasted ? cost : INFINITY;
    to_young[from] = has_lasted ? INFINITY : cost;
}

static void cross_cell(search *s, const jg_cell *cell, const size_t *gain) {
    size_t most = 0;
    double costs[JG_STATES][WIDTH];
    for (int to = 0; to < JG_STATES; to++) {
        if (gain[to] > most) most = gain[to];
        for (int from = 0; from < WIDTH; from++)
            costs[to][from] = s->change[to][from] + s->boards[to][from] * cell->boarding + cell->cost[to];
    }
    double to_stay[WIDTH], to_young[WIDTH];
    for (int from = 0; from < YOUNG; from++) route_stay(s, from, cell->seconds, costs[STAY][from], to_stay, to_young);
    size_t levels = level_after(s->levels - 1, most) + 1;
    clear(s->spare, levels);
    for (size_t level = 0; level < s->levels; level++) {
        size_t stays = level_after(level, gain[STAY]) * WIDTH;
        double stay_s = s->tokens[level * WIDTH + YOUNG].stay_s + cell->seconds;
        route_stay(s, YOUNG, stay_s, costs[STAY][YOUNG], to_stay, to_young);
        relax(s, cell, level, to_stay, stays + STAY);
        relax(s, cell, level, to_young, stays + YOUNG);
        for (size_t to = 1; to < JG_STATES; to++)
            relax(s, cell, level, costs[to], level_after(level, gain[to]) * WIDTH + to);
    }
    token *old = s->tokens;
    s->tokens = s->spare;
    s->spare = old;
    s->levels = levels;
    s->marks[s->cells++] = s->used;
    s->used += levels * WIDTH;
}

static double progress_cost(const search *s, const jg_link_cost *link, size_t level) {
    double left = jg_larger(1 - link->share_a_level * (double)level, 0);
    return link->unexplained * left * left + link->surprise * s->decoder->excess[level];
}

/* Charges each level for its progress, and keeps the best of each state at level 0. */
static void arrive(search *s, const jg_link_cost *link) {
    uint16_t *trail = s->trail + s->marks[s->cells - 1];
    for (size_t level = 0; level < s->levels; level++) {
        double cost = progress_cost(s, link, level);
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

/* In a link of one cell each state reaches one level, so the search needs none. */
static void cross_only_cell(search *s, const jg_link_cost *link, const jg_cell *cell, const size_t *gain) {
    cross_cell(s, cell, (size_t[JG_STATES]){0});
    for (int state = 0; state < WIDTH; state++)
        s->tokens[state].cost += progress_cost(s, link, level_after(0, gain[shown(state)]));
}

/* Returns the link's seconds. Rounding the running total of progress lets many short cells add up to a level. */
static double cross_link(search *s, const jg_link_cost *link, const jg_cell *cells) {
    double seconds = 0, carried[JG_STATES] = {0.5, 0.5, 0.5, 0.5, 0.5};
    for (size_t i = 0; i < (size_t)link->cells; i++) {
        size_t gain[JG_STATES];
        for (int state = 0; state < JG_STATES; state++) {
            carried[state] += jg_smaller(link->pace[state] * cells[i].seconds, JG_PROGRESS_LEVELS);
            int whole = (int)carried[state];
            gain[state] = (size_t)whole;
            carried[state] -= whole;
        }
        if (link->cells == 1) {
            cross_only_cell(s, link, cells, gain);
            return cells->seconds;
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
static size_t settle(search *s, jg_settled *settled, const jg_link_cost *links, size_t n, const jg_cell *cells,
                     bool final, uint8_t *states, size_t *stride_cells) {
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

size_t jg_decode(const jg_decoder *decoder, jg_settled *settled, const jg_link_cost *links, size_t n,
                 const jg_cell *cells, bool final, uint16_t *trail, size_t *marks, uint8_t *states) {
    token tokens[2][JG_TRAIL];
    search s = {.decoder = decoder, .tokens = tokens[0], .spare = tokens[1], .trail = trail, .marks = marks};
    price_changes(&s);
    size_t done = 0, stride, stride_cells;
    while (done < n && (stride = settle(&s, settled, links + done, n - done, cells, final, states, &stride_cells))) {
        done += stride;
        cells += stride_cells;
        states += stride_cells;
    }
    return done;
}
