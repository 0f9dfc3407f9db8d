/* decoder.h: the cheapest sequence of stays and travel modes over cells of time (Viterbi, with durations).
 *
 * Each path carries the age of its stay, which may not end before min_stay_s. Within a link, the time between two
 * fixes, it also carries its progress, so that the modes that it picks cover the distance between them. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A stay, walking, running, cycling, vehicle. Those from JG_FIRST_RIDE on are rides. */
#define JG_STATES 5
#define JG_FIRST_RIDE 3
/* Levels of progress; the last also stands for any more. */
#define JG_PROGRESS_LEVELS 56
/* Entries of scratch for each cell, which only cells of links with a pace use in full. */
#define JG_TRAIL ((JG_STATES + 1) * JG_PROGRESS_LEVELS)

/* Costs are in nats, and finite. */
typedef struct {
    double seconds;
    double boarding; /* added to a change to or from a ride as the cell begins */
    double cost[JG_STATES];
} jg_cell;

typedef struct {
    double cells;           /* how many it has: a whole number, at least 1 */
    double unexplained;     /* the cost of no progress. It falls with the square of the share that is left. */
    double share_a_level;   /* of the link's distance */
    double surprise;        /* the weight of `excess` */
    double pace[JG_STATES]; /* levels a second, not negative; 0 for a stay */
} jg_link_cost;

typedef struct {
    const double *change; /* JG_STATES by JG_STATES, from a row's state to a column's */
    const double *excess; /* the cost of ending a link at each level */
    double min_stay_s;
    /* States are settled for stride_s at a time, once the likely paths agree on them or horizon_s has been seen. */
    double stride_s, horizon_s;
} jg_decoder;

/* Where the settled path ends. */
typedef struct {
    int state;     /* -1 at the start of a stream */
    double stay_s; /* the age of a stay */
} jg_settled;

/* Writes the states of the cells of the links that it can settle, and returns how many links those are. The rest must
 * lead the next call; `final` settles all. `trail` has room for JG_TRAIL entries a cell, and `marks` for one a cell.
 * Chunk boundaries do not affect the output. */
size_t jg_decode(const jg_decoder *decoder, jg_settled *settled, const jg_link_cost *links, size_t n,
                 const jg_cell *cells, bool final, uint16_t *trail, size_t *marks, uint8_t *states);
