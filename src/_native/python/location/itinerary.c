#include "location/itinerary.h"

#include <math.h>
#include <string.h>

/* A node is a level and a state: level * JG_STATES + state. */
#define NODES (JG_PROGRESS_LEVELS * JG_STATES)
_Static_assert(NODES <= 256, "a node must fit one byte");

/* A span is a gap, or one cell outside any. For each state that a span may end in, the best way through it is kept
 * once the span is done, so the pointers of only one span are held at a time. */
typedef struct {
    uint8_t *route;  /* [cells][JG_STATES]: the cell's state on that way */
    uint8_t *entry;  /* [cells][JG_STATES]: at a span's first cell the state before it; else the last state */
    uint8_t *parent; /* [longest span][NODES] */
} trellis;

static size_t span_end(const jg_itinerary *day, size_t first) {
    size_t end = first + 1;
    while (day->gap[first] >= 0 && end < day->cells && day->gap[end] == day->gap[first]) end++;
    return end;
}

size_t jg_itinerary_scratch(const jg_itinerary *day) {
    size_t longest = 0;
    for (size_t first = 0, end; first < day->cells; first = end) {
        end = span_end(day, first);
        if (end - first > longest) longest = end - first;
    }
    return 2 * day->cells * JG_STATES + longest * NODES;
}

static double change_cost(const jg_itinerary *day, size_t cell, int from, int to) {
    double cost = day->change[from * JG_STATES + to];
    if (from != to && (from >= JG_FIRST_RIDE || to >= JG_FIRST_RIDE)) cost += day->boarding[cell];
    return cost;
}

/* Carries total[levels][JG_STATES] across a cell, and returns how many levels it then has, at most `most_levels`. */
static int cross_cell(const jg_itinerary *day, size_t cell, int levels, int most_levels, double *total,
                      uint8_t *parent) {
    const uint8_t *advance = day->advance + cell * JG_STATES;
    int next_levels = levels;
    for (int to = 0; to < JG_STATES; to++)
        if (levels + advance[to] > next_levels) next_levels = levels + advance[to];
    if (next_levels > most_levels) next_levels = most_levels;
    double next[NODES];
    for (int node = 0; node < next_levels * JG_STATES; node++) {
        next[node] = INFINITY;
        parent[node] = 0;
    }
    for (int to = 0; to < JG_STATES; to++) {
        double step[JG_STATES];
        for (int from = 0; from < JG_STATES; from++)
            step[from] = change_cost(day, cell, from, to) + day->cost[cell * JG_STATES + to];
        for (int level = 0; level < levels; level++) {
            int reached = level + advance[to];
            int node = (reached < next_levels ? reached : next_levels - 1) * JG_STATES + to;
            for (int from = 0; from < JG_STATES; from++) {
                double cost = total[level * JG_STATES + from] + step[from];
                if (cost < next[node]) {
                    next[node] = cost;
                    parent[node] = (uint8_t)(level * JG_STATES + from);
                }
            }
        }
    }
    memcpy(total, next, sizeof *next * (size_t)next_levels * JG_STATES);
    return next_levels;
}

static float arrival_cost(const jg_itinerary *day, int32_t gap, int level) {
    if (gap < 0) return 0;
    const jg_arrival *arrival = &day->arrival[gap];
    const float left = 1 - arrival->share_a_level * (float)level;
    return (left > 0 ? arrival->unexplained * left * left : 0) + arrival->surprise * day->excess[level];
}

/* Carries best[JG_STATES] across the span from cell `first` to `end`. */
static void cross_span(const jg_itinerary *day, size_t first, size_t end, double *best, const trellis *kept) {
    const int32_t gap = day->gap[first];
    int levels = 1;
    double total[NODES];
    memcpy(total, best, sizeof *best * JG_STATES);
    for (size_t cell = first; cell < end; cell++) {
        uint8_t *parent = kept->parent + (cell - first) * NODES;
        levels = cross_cell(day, cell, levels, gap < 0 ? 1 : JG_PROGRESS_LEVELS, total, parent);
    }
    float arrival[JG_PROGRESS_LEVELS];
    for (int level = 0; level < levels; level++) arrival[level] = arrival_cost(day, gap, level);
    for (int state = 0; state < JG_STATES; state++) {
        int node = state;
        best[state] = INFINITY;
        for (int level = 0; level < levels; level++) {
            double cost = total[level * JG_STATES + state] + arrival[level];
            if (cost < best[state]) {
                best[state] = cost;
                node = level * JG_STATES + state;
            }
        }
        for (size_t cell = end; cell-- > first;) {
            kept->route[cell * JG_STATES + state] = (uint8_t)(node % JG_STATES);
            kept->entry[cell * JG_STATES + state] = (uint8_t)state;
            node = kept->parent[(cell - first) * NODES + node];
        }
        kept->entry[first * JG_STATES + state] = (uint8_t)(node % JG_STATES);
    }
}

void jg_itinerary_decode(const jg_itinerary *day, uint8_t *scratch, uint8_t *states) {
    trellis kept = {scratch, scratch + day->cells * JG_STATES, scratch + 2 * day->cells * JG_STATES};
    double best[JG_STATES] = {0};
    for (size_t first = 0, end; first < day->cells; first = end) {
        end = span_end(day, first);
        cross_span(day, first, end, best, &kept);
    }
    int last = 0;
    for (int state = 1; state < JG_STATES; state++)
        if (best[state] < best[last]) last = state;
    for (size_t cell = day->cells; cell-- > 0;) {
        states[cell] = kept.route[cell * JG_STATES + last];
        last = kept.entry[cell * JG_STATES + last];
    }
}
